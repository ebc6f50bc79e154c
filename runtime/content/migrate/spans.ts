/** Finds the text of each block. WordPress's parser gives no offsets, and its serialiser other bytes. */
import { BLOCK_COMMENT } from '../../../src/shared/block-comments';
import type { RawBlock } from '../../platform/wordpress';
import { splitIntoRawBlocks } from '../../platform/wordpress/markup';

/** A block, or a whole post, which has no comments of its own. */
export interface Span {
	raw: RawBlock;
	/** Its offset in the stored post. */
	start: number;
	opener: string;
	/** The text before, between and after its children. */
	parts: string[];
	children: Span[];
	closer: string;
	/** All of those, joined. */
	text: string;
}

const COMMENT_HERE = new RegExp( BLOCK_COMMENT, 'y' );

class Malformed extends Error {}

export function withChildren( span: Omit< Span, 'text' >, children: Span[] ): Span {
	const { raw, opener, parts, closer } = span;
	const inner = parts.map( ( part, index ) => part + ( children[ index ]?.text ?? '' ) );
	return {
		...span,
		raw: { ...raw, innerBlocks: children.map( ( it ) => it.raw ) },
		children,
		text: opener + inner.join( '' ) + closer,
	};
}

/** The block's text without that of its children. */
export const ownTextOf = ( { opener, parts, closer }: Span ): string =>
	opener + parts.join( '' ) + closer;

/**
 * Follows the parser's result through the markup, so the two cannot disagree.
 *
 * @return Nothing if a block is not closed, or is closed twice or under another name.
 */
export function locate( markup: string ): Span | undefined {
	let offset = 0;

	function takeComment( blockName: string, isCloser: boolean ) {
		COMMENT_HERE.lastIndex = offset;
		const [ text, slash, name, , voidSlash ] = COMMENT_HERE.exec( markup ) ?? [];
		if (
			! text ||
			!! slash !== isCloser ||
			! [ name, `core/${ name }` ].includes( blockName )
		) {
			throw new Malformed();
		}
		offset += text.length;
		return { text, isVoid: !! voidSlash };
	}

	function take( raw: RawBlock ): Span {
		const { blockName, innerContent, innerBlocks } = raw;
		const start = offset;
		const opener = blockName ? takeComment( blockName, false ) : undefined;
		const [ parts, children ] = [ [ '' ], [] as Span[] ];
		for ( const html of innerContent ) {
			if ( html === null ) {
				children.push( take( innerBlocks[ children.length ] ) );
				parts.push( '' );
			} else if ( markup.startsWith( html, offset ) && html.search( BLOCK_COMMENT ) < 0 ) {
				offset += html.length;
				parts[ children.length ] += html;
			} else {
				throw new Malformed();
			}
		}
		const closer = opener && ! opener.isVoid ? takeComment( blockName!, true ).text : '';
		const text = markup.slice( start, offset );
		return { raw, start, opener: opener?.text ?? '', parts, children, closer, text };
	}

	const top = splitIntoRawBlocks( markup );
	try {
		const post = take( {
			...{ blockName: null, attrs: {}, innerHTML: '' },
			innerContent: top.map( ( it ) => ( it.blockName ? null : it.innerHTML ) ),
			innerBlocks: top.filter( ( it ) => it.blockName ),
		} );
		return offset === markup.length ? post : undefined;
	} catch ( error ) {
		if ( error instanceof Malformed ) {
			return undefined;
		}
		throw error;
	}
}
