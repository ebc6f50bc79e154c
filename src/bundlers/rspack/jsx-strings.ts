// Babel and SWC read some JSX strings differently, which changes the markup that a block saves.
// Babel joins the lines of an attribute (https://github.com/babel/babel/issues/10356), and turns a
// tab in text into a space (https://github.com/swc-project/swc/pull/10795). They also disagree on
// entities and unusual white space. A JavaScript string means the same to both.
import type { types as t } from '@babel/core';

/** A tab that is not indentation, an entity, or white space other than spaces and line ends. */
const IN_TEXT = /\S *\t|&#?\w+;|[^\S \t\r\n]|[\u0085\u200b]|\r(?!\n)/;
const IN_ATTRIBUTE = /[\t\r\n]/;
const ATTRIBUTE = /=\s*(?:"[^"\t\r\n]*[\t\r\n]|'[^'\t\r\n]*[\t\r\n])/;

/** Whether the file is worth parsing. Most matches turn out to be outside JSX. */
export const mayHaveAmbiguousString = ( source: string ): boolean =>
	IN_TEXT.test( source ) || ATTRIBUTE.test( source );

/** The expression keeps the line breaks of the original, so that line numbers stay right. */
function asExpression( value: string, original: string ): string {
	const literal = JSON.stringify( value ).replace(
		/[\u2028\u2029]/g,
		( character ) => `\\u${ character.charCodeAt( 0 ).toString( 16 ) }`
	);
	return `{${ value ? literal : '' }${ original.replace( /[^\n]/g, '' ) }}`;
}

/** What to write in the place of an attribute's string, if SWC might read it differently. */
export function rewriteAttribute( { value }: t.StringLiteral, original: string ) {
	return IN_TEXT.test( original ) || IN_ATTRIBUTE.test( original )
		? asExpression( value.replace( /\n\s+/g, ' ' ), original )
		: undefined;
}

/**
 * The same for the text between tags. Babel trims spaces and tabs where a line starts or ends,
 * drops the lines that are then empty, and joins the rest with a space.
 */
export function rewriteText( { value }: t.JSXText, original: string ) {
	// The `>` stands for the tag or the expression before the text, which a tab may follow.
	if ( ! IN_TEXT.test( `>${ original }` ) ) {
		return undefined;
	}
	const lines = value.replaceAll( '\t', ' ' ).split( / *(?:\r\n|\n|\r) */ );
	return asExpression( lines.filter( Boolean ).join( ' ' ), original );
}
