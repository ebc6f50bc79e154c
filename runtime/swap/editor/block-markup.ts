/** Parses and saves one block in a given format, and remembers what the parser said. */
import type { Fields } from '../../shared/values';
import { wp, type Block, type RawBlock } from '../../platform/wordpress';
import { parseSilently, serializeOne, withInnerBlocks } from '../../platform/wordpress/markup';
import { filterFields } from '../../content/verdict/attribute-values';
import { inFormat, type BlockFormat } from './block-format';

export interface Parsed {
	/** What a page load would make of the markup. Missing if the parser threw. */
	block?: Block;
	/** What a deprecation's `migrate` or `isEligible`, or a filter, threw. */
	error?: unknown;
}

const parsedByRaw = new WeakMap< RawBlock, WeakMap< BlockFormat, Parsed > >();

export function parseIn( format: BlockFormat, raw: RawBlock ): Parsed {
	const byFormat = parsedByRaw.get( raw ) ?? new WeakMap();
	parsedByRaw.set( raw, byFormat );
	if ( ! byFormat.has( format ) ) {
		// Only a deprecation looks at the inner blocks, and they can be most of the post.
		const isDeprecated = format.types[ raw.blockName! ]?.deprecated?.length;
		const needed = isDeprecated ? raw : withInnerBlocks( raw, [] );
		try {
			const [ block ] = inFormat( format, () => parseSilently( [ needed ] ) );
			byFormat.set( format, { block } );
		} catch ( error ) {
			byFormat.set( format, { error } );
		}
	}
	return byFormat.get( format )!;
}

/** The attributes that a page load would give, unless it would call the block invalid. */
export function validAttributesIn( format: BlockFormat, raw: RawBlock ): Fields | undefined {
	const { block } = parseIn( format, raw );
	return block?.isValid && block.name === raw.blockName ? block.attributes : undefined;
}

/** What the block type's own selectors find, with no deprecation and no validation. */
export function findAttributesIn( format: BlockFormat, raw: RawBlock ): Fields {
	const type = format.types[ raw.blockName! ]!;
	const found = inFormat( format, () =>
		wp().blocks!.getBlockAttributes( type, raw.innerHTML.trim(), raw.attrs ?? {} )
	);
	return filterFields( found, ( _, value ) => value !== undefined );
}

/** @throws What the block's `save` throws. */
export const saveIn = ( format: BlockFormat, name: string, attributes: Fields ): RawBlock =>
	inFormat( format, () => serializeOne( name, attributes ) );

export function tryToSaveIn( ...args: Parameters< typeof saveIn > ): RawBlock | undefined {
	try {
		return saveIn( ...args );
	} catch {
		return undefined;
	}
}
