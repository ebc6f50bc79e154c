/** Has WordPress parse one stored block and save it again, with the code that is registered now. */
import type { Fields } from '../../shared/values';
import {
	wp,
	type AnyFunction,
	type Block,
	type BlockType,
	type RawBlock,
} from '../../platform/wordpress';
import {
	parseSilently,
	serializeOne,
	withInnerBlocks,
	withoutLoggers,
} from '../../platform/wordpress/markup';

export interface Parsed {
	kind: 'valid' | 'migrated' | 'invalid' | 'unregistered';
	attributes: Fields;
	/** Missing if they were not needed. */
	innerBlocks?: Block[];
	/** What the deprecation that matched had read, before its `migrate`. */
	beforeMigration?: Fields;
	/** That deprecation. */
	version?: Partial< BlockType >;
	/** What a `migrate`, a selector or a filter threw. That would stop the editor from opening the post. */
	error?: unknown;
}

export const typeOf = ( raw: RawBlock ): BlockType | undefined =>
	wp().blocks!.getBlockType( raw.blockName! );

/** A `console.log` in the project's `save` would print a line for every block of the site. */
export const quietly = < Result >( run: () => Result ): Result =>
	withoutLoggers( [ 'log', 'warn', 'error' ], run );

interface Watch {
	/** By what each `migrate` returned, what it was given and whose it is. */
	inputs: Map< unknown, Pick< Parsed, 'beforeMigration' | 'version' > >;
	needsInnerBlocks: boolean;
}

/** The parser does not say that it used a deprecation, but it calls the `migrate` of the one that matches. */
function watchVersion( version: Partial< BlockType >, watch: Watch ): Partial< BlockType > {
	const { isEligible, migrate } = version as Record< string, AnyFunction | undefined >;
	const noteUse = ( argument: object ) =>
		new Proxy( argument, {
			get: ( target, key ) => (
				( watch.needsInnerBlocks = true ),
				Reflect.get( target, key )
			 ),
		} );
	return {
		...version,
		isEligible: ( stored: Fields, ...rest: object[] ) =>
			isEligible?.( stored, ...rest.map( noteUse ) ),
		migrate( attributes: Fields, innerBlocks: Block[] ) {
			const input = { ...attributes };
			watch.needsInnerBlocks ||= !! migrate;
			const result = migrate ? migrate( attributes, innerBlocks ) : attributes;
			watch.inputs.set( [ result ].flat()[ 0 ], { beforeMigration: input, version } );
			return result;
		},
	};
}

function parseWatching( raw: RawBlock, type: BlockType, watch: Watch ): Parsed {
	const { deprecated } = type;
	try {
		if ( deprecated ) {
			type.deprecated = deprecated.map( ( it ) => watchVersion( it, watch ) );
		}
		// The parser drops an empty Classic block.
		const {
			isValid = true,
			attributes = {},
			innerBlocks,
		} = parseSilently( [ raw ] )[ 0 ] ?? {};
		// If `migrate` returns nothing, the block gets the attributes of its comment.
		const migration = watch.inputs.get( attributes ) ?? watch.inputs.get( undefined );
		const kind = ! isValid ? 'invalid' : migration ? 'migrated' : 'valid';
		return { kind, attributes, innerBlocks, ...migration };
	} catch ( error ) {
		return { kind: 'invalid', attributes: {}, error };
	} finally {
		if ( deprecated ) {
			type.deprecated = deprecated;
		}
	}
}

/** The parser still reads a few names that WordPress's own blocks once had. */
function isFormerName( raw: RawBlock ): boolean {
	const { getUnregisteredTypeHandlerName, getFreeformContentHandlerName } = wp().blocks!;
	const fallbacks = [ getUnregisteredTypeHandlerName(), getFreeformContentHandlerName() ];
	const [ block ] = parseSilently( [ withInnerBlocks( raw, [] ) ] );
	return !! block && ! fallbacks.includes( block.name );
}

/** @param isWhole Whether to parse the inner blocks even if no deprecation looks at them. */
export function parse( raw: RawBlock, isWhole = false ): Parsed {
	const type = typeOf( raw );
	if ( ! type ) {
		return { kind: isFormerName( raw ) ? 'valid' : 'unregistered', attributes: {} };
	}
	const watch: Watch = { inputs: new Map(), needsInnerBlocks: false };
	if ( isWhole || ! raw.innerBlocks.length ) {
		return parseWatching( raw, type, watch );
	}
	// Inner blocks can be most of a post, and each of them is judged by itself anyway.
	const parsed = parseWatching( withInnerBlocks( raw, [] ), type, watch );
	return watch.needsInnerBlocks ? parse( raw, true ) : { ...parsed, innerBlocks: undefined };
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
