/** Has WordPress parse one stored block and save it again, with the code that is registered now. */
import type { Fields } from '../shared/values';
import { wp, type AnyFunction, type Block, type BlockType, type RawBlock } from '../wordpress';
import { parseSilently, serializeOne, withInnerBlocks, withoutLoggers } from '../wordpress/markup';

export interface Parsed {
	kind: 'valid' | 'migrated' | 'invalid' | 'unregistered';
	attributes: Fields;
	/** They are parsed only if a deprecation could look at them. */
	innerBlocks?: Block[];
	/** What the deprecation that matched had read, before its `migrate`. */
	beforeMigration?: Fields;
	/** What a `migrate`, a selector or a filter threw. That would stop the editor from opening the post. */
	error?: unknown;
}

export const typeOf = ( raw: RawBlock ): BlockType | undefined =>
	wp().blocks!.getBlockType( raw.blockName! );

/** A `console.log` in the project's `save` would print a line for every block of the site. */
export const quietly = < Result >( run: () => Result ): Result =>
	withoutLoggers( [ 'log', 'warn', 'error' ], run );

/** The parser does not say that it used a deprecation, but it calls the `migrate` of the one that matches. */
function parseWatching( raw: RawBlock, type: BlockType ): [ Block | undefined, Fields? ] {
	const { deprecated } = type;
	if ( ! deprecated?.length ) {
		return [ parseSilently( [ raw ] )[ 0 ] ];
	}
	const inputs = new Map< unknown, Fields >();
	type.deprecated = deprecated.map( ( version ) => ( {
		...version,
		migrate( attributes: Fields, innerBlocks: Block[] ) {
			const input = { ...attributes };
			const migrate = version.migrate as AnyFunction | undefined;
			const result = migrate ? migrate( attributes, innerBlocks ) : attributes;
			inputs.set( [ result ].flat()[ 0 ], input );
			return result;
		},
	} ) );
	try {
		const [ block ] = parseSilently( [ raw ] );
		// If `migrate` returns nothing, the block gets the attributes of its comment.
		return [ block, inputs.get( block?.attributes ) ?? inputs.get( undefined ) ];
	} finally {
		type.deprecated = deprecated;
	}
}

/** The parser still reads a few names that WordPress's own blocks once had. */
function isFormerName( raw: RawBlock ): boolean {
	const { getUnregisteredTypeHandlerName, getFreeformContentHandlerName } = wp().blocks!;
	const fallbacks = [ getUnregisteredTypeHandlerName(), getFreeformContentHandlerName() ];
	const [ block ] = parseSilently( [ withInnerBlocks( raw, [] ) ] );
	return !! block && ! fallbacks.includes( block.name );
}

export function parse( raw: RawBlock ): Parsed {
	const type = typeOf( raw );
	const empty = { attributes: {} };
	try {
		if ( ! type ) {
			return { ...empty, kind: isFormerName( raw ) ? 'valid' : 'unregistered' };
		}
		// Inner blocks can be most of a post, and only `migrate` and `isEligible` are given them.
		const isWhole = type.deprecated?.some( ( it ) => it.migrate || it.isEligible );
		const [ block, beforeMigration ] = parseWatching(
			isWhole ? raw : withInnerBlocks( raw, [] ),
			type
		);
		// The parser drops an empty Classic block.
		const { isValid = true, attributes, innerBlocks } = ( block ?? empty ) as Block;
		const kind = ! isValid ? 'invalid' : beforeMigration ? 'migrated' : 'valid';
		return {
			kind,
			attributes,
			innerBlocks: isWhole ? innerBlocks : undefined,
			beforeMigration,
		};
	} catch ( error ) {
		return { ...empty, kind: 'invalid', error };
	}
}

/** A block's own markup, without its inner blocks. */
export type Saved = Pick< RawBlock, 'attrs' | 'innerHTML' >;

/** @return Nothing if `save` throws. WordPress then keeps the stored HTML. */
export function save( { blockName }: RawBlock, attributes: Fields ): Saved | undefined {
	try {
		const { attrs, innerHTML } = serializeOne( blockName!, attributes );
		return { attrs, innerHTML: innerHTML.trim() };
	} catch {
		return undefined;
	}
}

export const textOf = ( saved?: Saved ): string =>
	JSON.stringify( [ saved?.attrs ?? {}, saved?.innerHTML.trim() ] );

/** What the selectors of the block's type find, with no deprecation and no validation. */
export const findAttributes = ( raw: RawBlock, { attrs, innerHTML }: Saved = raw ): Fields =>
	wp().blocks!.getBlockAttributes( typeOf( raw )!, innerHTML.trim(), attrs ?? {} );
