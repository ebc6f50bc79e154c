// What `start` prints, on either bundler. The line for each save comes from the page's own report.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Compiler, Stats } from 'webpack';
import { isBlockJson } from '../../shared/block-json';
import { PACKAGE_ROOT, readPackage } from '../../shared/packages';
import { relativePath } from '../../shared/paths';
import { writerOf } from '../../webpack-like/output/writer';
import { withPlugins, type ServedConfig } from '../../webpack-like/target';
import { versionFromWpScripts } from '../../wp-scripts';

const hasColors = !! process.stdout.isTTY && process.stdout.hasColors();
const paint = ( code: number ) => ( text: string ) =>
	hasColors ? `\u001b[${ code }m${ text }\u001b[0m` : text;
const [ bold, dim, red, yellow ] = [ 1, 2, 31, 33 ].map( paint );

export const printNote = ( text: string ): void => console.log( yellow( text ) );

const count = ( number: number, noun: string ) =>
	`${ number } ${ noun }${ number === 1 ? '' : 's' }`;

/** Takes the place of the bundler's and the dev server's own output, but for their warnings. */
export function withTerminal( configs: ServedConfig[], tools: string ): ServedConfig[] {
	const root = process.cwd();
	const built = new Set< Compiler >();

	function printReady() {
		const blocks = [ ...built ].flatMap( ( it ) =>
			[ ...writerOf( it ).known ].filter( isBlockJson )
		);
		const folders = new Set(
			[ ...built ].map( ( it ) => relativePath( root, it.outputPath ) || '.' )
		);
		const { version } = readPackage( PACKAGE_ROOT );
		const wpScripts = versionFromWpScripts( '@wordpress/scripts', root );
		const time = `${ process.uptime().toFixed( 1 ) } s`;
		console.log(
			`\n  ${ bold( 'wp-block-refresh' ) } ${ version }  ready in ${ bold( time ) }\n\n` +
				`  ${ count( blocks.length, 'block' ) }, built into ${ [ ...folders ].join( ' and ' ) }\n` +
				dim( `  ${ tools }, with the config of wp-scripts ${ wpScripts }\n` )
		);
	}

	const plugin = ( compiler: Compiler ) => {
		const printProblems = problemPrinter( root );
		compiler.hooks.done.tap( 'BlockRefresh', ( stats ) => {
			printProblems( stats );
			if ( ! built.has( compiler ) && built.add( compiler ).size === configs.length ) {
				printReady();
			}
		} );
	};
	return configs.map( ( config ) => ( {
		...withPlugins( config, plugin ),
		stats: 'none',
		infrastructureLogging: { level: 'warn', ...config.infrastructureLogging },
	} ) );
}

/** Prints each error of a build, and each warning that the last build did not have. */
function problemPrinter( root: string ) {
	let warned = new Set< string >();
	let hadErrors = false;

	return ( stats: Stats ) => {
		const { errors = [], warnings = [] } =
			stats.hasErrors() || stats.compilation.warnings.length
				? stats.toJson( { all: false, errors: true, warnings: true } )
				: {};
		const describe = ( {
			moduleName = '',
			loc = '',
			message,
		}: ( typeof errors )[ number ] ) => {
			const file = moduleName.replace( /^.*!|\s\(.*$/g, '' ).replace( /^\.\//, '' );
			const text = ( hasColors ? message : stripVTControlCharacters( message ) )
				.replaceAll( root + path.sep, '' )
				// Rspack hangs a loader's error below a line of its own, which is dropped here.
				.replace( '╰─▶', '   ' )
				.split( '\n' )
				.filter(
					( line ) =>
						! /^[\s│]*at .*(:\d+\)?|\))$|Module (build failed|Warning|Error) \(from /.test(
							stripVTControlCharacters( line )
						)
				)
				.join( '\n' );
			return `${ file && ` in ${ file }${ loc && `:${ loc }` }` }\n${ text.trimEnd() }\n`;
		};

		const now = new Set( warnings.map( describe ) );
		[ ...now ]
			.filter( ( it ) => ! warned.has( it ) )
			.forEach( ( it ) => console.warn( yellow( 'Warning' ) + it ) );
		warned = now;
		// A stylesheet's error comes twice, the second time from the loader that extracts it.
		const own = errors.filter(
			( { message } ) =>
				! /HookWebpackError|cssExtractLoader|mini-css-extract-plugin/.test( message )
		);
		new Set( ( own.length ? own : errors ).map( describe ) ).forEach( ( it ) =>
			console.error( red( 'Error' ) + it )
		);
		if ( hadErrors && ! errors.length ) {
			console.log( 'The build works again.' );
		}
		hadErrors = errors.length > 0;
	};
}
