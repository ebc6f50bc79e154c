// Adds statements to a theme's functions.php or to a plugin's main file.
import { UnsafeEdit } from '../errors';
import { insert, lineEndOf } from '../../edit/source';

// Matched in one pass, since each of these can hold the opening of another.
const NOT_CODE = new RegExp(
	[
		/(?<html>(?:^|\?>)[^]*?(?:<\?(?:php|=)?|$))/,
		/(?<comment>\/\*[^]*?\*\/|(?:\/\/|#(?!\[))(?:(?!\?>).)*)/,
		/'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"/,
		/<<<[\t ]*['"]?(?<label>\w+)[^]*?[\r\n]\s*\k<label>\b/,
	]
		.map( ( { source } ) => source )
		.join( '|' ),
	'gi'
);

/** The text with its strings, comments and HTML blanked out, so that positions stay the same. */
const codeOf = ( text: string ) =>
	text.replace( NOT_CODE, ( token ) => ' '.repeat( token.length ) );

/** Where this very statement starts a line at the top level of the file, outside any block or `if`. */
export function findStatement( text: string, statement: string ): number | undefined {
	const code = codeOf( text );
	const start = text.lastIndexOf( `\n${ statement }` ) + 1;
	const earlier = code.slice( 0, start );
	const isAtTop =
		earlier.split( '{' ).length === earlier.split( '}' ).length &&
		/(^|[;}])$/.test( earlier.trim() );
	return start > 0 && code[ start ] === statement[ 0 ] && isAtTop ? start : undefined;
}

/**
 * Adds the statement as the last, so that the project's own hooks are added first.
 *
 * @param file The file that it loads. If the code names that already, nothing is added.
 */
export function appendStatement( text: string, statement: string, file: string ): string {
	const tokens = [ ...text.matchAll( NOT_CODE ) ];
	const namesFile = ( [ token ]: string[] ) =>
		/^['"]/.test( token ) && token.slice( 0, -1 ).endsWith( file );
	if ( tokens.some( namesFile ) ) {
		return text;
	}
	let end = text.length;
	for ( const { 0: token, index, groups } of tokens ) {
		if ( groups!.html !== undefined && ! /<\?(php|=)?$/i.test( token ) ) {
			if ( ! /^\?>\s*$/.test( token ) ) {
				throw new UnsafeEdit( 'it ends outside PHP' );
			}
			end = index;
		}
	}
	const code = codeOf( text );
	const endsEarly = /\bnamespace\b[\w\\\s]*\{|__halt_compiler|^return\b/im.test( code );
	if ( endsEarly || /[^;}]$/.test( code.trim() ) ) {
		throw new UnsafeEdit( 'a line added at its end would not run' );
	}
	const gap = /[\r\n]$/.test( text.slice( 0, end ) ) ? '\n' : '\n\n';
	return insert( text, end, `${ gap }${ statement }\n`.replaceAll( '\n', lineEndOf( text ) ) );
}
