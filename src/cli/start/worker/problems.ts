import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Stats } from 'webpack';
import { hasColors, red, yellow } from '../print';

/** Prints each error of a build, and each warning that the last build did not have. */
export function problemPrinter( root: string ) {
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
