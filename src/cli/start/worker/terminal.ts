// What `start` prints of the builds, on either bundler. The line for each save comes from the page.
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { Project } from '../../../project';
import { isBlockJson } from '../../../shared/block-json';
import { PACKAGE_ROOT, readPackage } from '../../../shared/packages';
import { relativePath } from '../../../shared/paths';
import { writerOf } from '../../../bundlers/webpack-like/output/writer';
import { withPlugins, type ServedConfig } from '../../../bundlers/webpack-like/target';
import { bold, dim, red } from '../print';
import { tellParent } from './lifecycle';
import { findMissingFiles } from './missing-files';
import { problemPrinter, warningPrinter } from './problems';

const count = ( number: number, noun: string ) =>
	`${ number } ${ noun }${ number === 1 ? '' : 's' }`;

/** Takes the place of the bundler's and the dev server's own output, but for their warnings. */
export function withTerminal(
	configs: ServedConfig[],
	project: Project,
	{ tools, startedAt }: { tools: string; startedAt: number }
): ServedConfig[] {
	const { root, toolchain } = project;
	const hasModules = configs.some( ( { output } ) => output?.module );
	/** Whether the latest build had errors, for each compiler that is not building now. */
	const finished = new Map< Compiler, boolean >();
	let state: 'starting' | 'failing' | 'ready' = 'starting';
	let haveBlocksChanged = true;
	const printWarnings = warningPrinter();

	const builtFiles = () =>
		new Set(
			[ ...finished.keys() ].flatMap( ( compiler ) =>
				[ ...writerOf( compiler ).known ].map( ( it ) =>
					path.join( compiler.outputPath, it )
				)
			)
		);

	function printBanner( status: string, summary: string, advice = '' ) {
		const { version } = readPackage( PACKAGE_ROOT );
		console.log(
			`\n  ${ bold( 'wp-block-refresh' ) } ${ version }  ${ status }\n\n  ${ summary }\n` +
				dim( `  ${ tools }, with the config of wp-scripts ${ toolchain.wpScripts }\n` ) +
				( advice && `\n  ${ advice }\n` )
		);
	}

	function printReady() {
		const blocks = [ ...builtFiles() ].filter( isBlockJson );
		const folders = new Set(
			project.builds.map( ( { outputFolder } ) => relativePath( root, outputFolder ) || '.' )
		);
		const time = `${ ( ( Date.now() - startedAt ) / 1000 ).toFixed( 1 ) } s`;
		printBanner(
			state === 'starting' ? `ready in ${ bold( time ) }` : 'ready',
			`${ count( blocks.length, 'block' ) }, built into ${ [ ...folders ].join( ' and ' ) }`,
			'Open or reload the editor or a page of your site, then save a file.'
		);
	}

	function warnOfMissingFiles() {
		printWarnings( findMissingFiles( builtFiles(), project, { hasModules } ) );
		haveBlocksChanged = false;
	}

	function afterAllBuilds() {
		if ( [ ...finished.values() ].includes( true ) ) {
			if ( state === 'starting' ) {
				printBanner(
					red( 'could not build the project' ),
					'Fix the errors above, and it builds again.'
				);
				state = 'failing';
			}
			return;
		}
		if ( haveBlocksChanged ) {
			warnOfMissingFiles();
		}
		if ( state !== 'ready' ) {
			printReady();
			state = 'ready';
			void tellParent( { type: 'ready' } );
		}
	}

	const plugin = ( compiler: Compiler ) => {
		const printProblems = problemPrinter( root );
		writerOf( compiler ).add( 'find changes', ( { files, hasSameFiles } ) => {
			haveBlocksChanged ||= ! hasSameFiles || [ ...files.keys() ].some( isBlockJson );
		} );
		compiler.hooks.invalid.tap( 'BlockRefresh', () => {
			// The banner does not wait for a save that comes in while another config is first built.
			if ( state !== 'starting' ) {
				finished.delete( compiler );
			}
		} );
		compiler.hooks.done.tap( 'BlockRefresh', ( stats ) => {
			printProblems( stats );
			if ( finished.set( compiler, stats.hasErrors() ).size === configs.length ) {
				afterAllBuilds();
			}
		} );
	};
	return configs.map( ( config ) => ( {
		...withPlugins( config, plugin ),
		stats: 'none',
		infrastructureLogging: { level: 'warn', ...config.infrastructureLogging },
	} ) );
}
