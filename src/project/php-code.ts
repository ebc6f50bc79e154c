// Tells which parts of a PHP file run, as far as its text shows that.

// Matched in one pass, since each of these can hold the opening of another.
export const NOT_CODE = new RegExp(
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
export const codeOf = ( text: string ) =>
	text.replace( NOT_CODE, ( token ) => ' '.repeat( token.length ) );

const WORD = /(?<![\w$\\]|->|::)(?:function|return|exit|die)\b|[{};]/gi;

/** Where a `return` outside any function may end the file, and where it ends for certain. */
export function findEnds( text: string ): { possible?: number; certain?: number } {
	const code = codeOf( text );
	/** For each open brace, whether it is a function's. */
	const braces: boolean[] = [];
	let [ isFunction, statementStart ] = [ false, 0 ];
	let possible;
	for ( const { 0: found, index } of code.matchAll( WORD ) ) {
		const word = found.toLowerCase();
		if ( word === 'function' ) {
			isFunction = true;
		} else if ( word.length === 1 ) {
			if ( word === '{' ) {
				braces.push( isFunction );
			} else if ( word === '}' ) {
				braces.pop();
			}
			[ isFunction, statementStart ] = [ false, index + 1 ];
		} else if ( ! braces.length && ! code.slice( statementStart, index ).trim() ) {
			return { possible, certain: index };
		} else if ( word === 'return' && ! braces.includes( true ) ) {
			possible ??= index;
		}
	}
	return { possible };
}

/** Whether a string in the code that runs ends with this file's name. */
export const namesFile = ( text: string, file: string ): boolean =>
	text.includes( file ) &&
	[ ...text.slice( 0, findEnds( text ).certain ).matchAll( NOT_CODE ) ].some(
		( [ token ] ) => /^['"]/.test( token ) && token.slice( 0, -1 ).endsWith( file )
	);
