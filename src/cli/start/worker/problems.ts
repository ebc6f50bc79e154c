import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Stats } from 'webpack';
import { hasColors, red, yellow } from '../print';

export interface Warning {
	/** What it is about, if that is known. */
	subject: string;
	/** What follows the word "Warning". */
	text: string;
}

/**
 * @return A function that takes all the warnings that stand, prints the new ones and withdraws those that
 * have gone. Many last only while the files of a block are being created.
 */
export function warningPrinter() {
	let last: Warning[] = [];
	const missingFrom = ( those: Warning[], these: Warning[], key: keyof Warning ) => {
		const known = new Set( those.map( ( it ) => it[ key ] ) );
		return new Set( these.map( ( it ) => it[ key ] ).filter( ( it ) => ! known.has( it ) ) );
	};
	return ( found: Warning[], { isPartial = false } = {} ) => {
		const now = isPartial ? [ ...last, ...found ] : found;
		for ( const subject of missingFrom( now, last, 'subject' ) ) {
			console.log( `The warning about ${ subject || 'the build' } no longer applies.` );
		}
		missingFrom( last, now, 'text' ).forEach( ( it ) =>
			console.warn( yellow( 'Warning' ) + it )
		);
		last = now;
	};
}

const fileOf = ( moduleName = '' ) =>
	moduleName.replace( /^.*!|\s\(.*$/g, '' ).replace( /^\.\//, '' );

/** Prints each error of a build, and each warning that the last build did not have. */
export function problemPrinter( root: string ) {
	const printWarnings = warningPrinter();
	let hadErrors = false;

	return ( stats: Stats ) => {
		const { errors = [], warnings = [] } =
			stats.hasErrors() || stats.compilation.warnings.length
				? stats.toJson( { all: false, errors: true, warnings: true } )
				: {};
		const describe = ( { moduleName, loc = '', message }: ( typeof errors )[ number ] ) => {
			const file = fileOf( moduleName );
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

		// An error in a file hides its warnings, which have not gone for that.
		printWarnings(
			warnings.map( ( it ) => ( {
				subject: fileOf( it.moduleName ),
				text: describe( it ),
			} ) ),
			{ isPartial: errors.length > 0 }
		);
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
