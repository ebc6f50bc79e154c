/** In a pattern's file, each piece of PHP is replaced by a word, which a migration has to carry over. */

/** A string or a block comment can hold the closing tag, and a line comment can hold a quote. */
const STRING_OR_COMMENT =
	/'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|\/\*[^]*?\*\/|(?:\/\/|#).*?(?=\?>|\r|\n|$)/g;
const PHP = new RegExp( `<\\?(?:php\\b|=)(?:${ STRING_OR_COMMENT.source }|[^])*?(?:\\?>|$)`, 'gi' );
/** One statement that prints. Anything else, such as an `if`, depends on what is around it. */
const PRINTS = /^<\?(=|php\s+(echo|printf?|\w*_ex?)\b)[^;{}]*;?\s*\?>$/i;

/** It has both cases, so that a `migrate` that changes either is seen to. */
const WORD = /PhpCode(\d+)End/g;

export interface Masked {
	markup: string;
	/** Each different piece of PHP. */
	pieces: string[];
	wordFor( piece: string ): string;
	unmask( text: string ): string;
}

/** @return Nothing if it cannot be sure where the PHP ends. */
export function maskPhp( source: string ): Masked | undefined {
	const numbers = new Map< string, number >();
	const wordFor = ( piece: string ) => `PhpCode${ numbers.get( piece ) }End`;
	// A value that is in both the comment and the HTML has to get the same word.
	const markup = source.replace( PHP, ( code ) => {
		numbers.set( code, numbers.get( code ) ?? numbers.size );
		return wordFor( code );
	} );
	const pieces = [ ...numbers.keys() ];
	const unmask = ( text: string ) => text.replace( WORD, ( _, index ) => pieces[ index ] );
	const hasHeredoc = pieces.some( ( it ) => it.includes( '<<<' ) );
	return hasHeredoc || source.search( WORD ) >= 0
		? undefined
		: { markup, pieces, wordFor, unmask };
}

export const hasPhp = ( text: string ): boolean => text.search( WORD ) >= 0;

/** Each word with where it stands, since PHP escapes a value for JSON, for an attribute or for text. */
function placesOfWords( text: string ): string {
	return [ ...text.matchAll( WORD ) ]
		.map( ( { 0: word, index } ) => {
			const start = text.lastIndexOf( '<', index );
			const isInTag = start > text.lastIndexOf( '>', index );
			return (
				word + ( ! isInTag ? 'text' : text.startsWith( '<!--', start ) ? 'json' : 'tag' )
			);
		} )
		.join();
}

/** @param own The block's text without its children. */
export const survives = ( php: Masked, own: string, before: string, after: string ): boolean =>
	placesOfWords( before ) === placesOfWords( after ) &&
	// A value that moves from the comment into the HTML must not become code there.
	after.split( '<?' ).length <= before.split( '<?' ).length &&
	[ ...own.matchAll( WORD ) ].every( ( [ word ] ) =>
		PRINTS.test( php.unmask( word ).replace( STRING_OR_COMMENT, ' ' ) )
	);
