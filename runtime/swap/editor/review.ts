/** Works out what the developer should be told about the open blocks. */
import type { DroppedValue } from '../../developer/notices/content';
import type { Fields } from '../../shared/values';
import type { Loss } from '../../content/verdict';
import type { Block } from '../../platform/wordpress';
import { usesSameCode, type BlockFormat } from './block-format';
import { validAttributesIn } from './block-markup';
import type { BlockSource } from './block-source';
import { findDroppedChildren, findDroppedValues } from './dropped-values';
import { findUpdatedOrigin, sourceOf } from './instances';
import { isStandIn, type Origin } from './origins';
import { sourceTextOf } from './refreshed-save';

export interface ValidityChange {
	name: string;
	/** How many blocks a page load called invalid before the update, and would now accept. */
	mended: number;
	/** How many match none of the type's deprecations, if the update has a part in that. */
	unmatched: number;
}

const reviews = new WeakMap<
	Fields,
	{ source: BlockSource; format: BlockFormat; dropped: Loss[] }
>();

function* updatedBlocks( blocks: Block[], format: BlockFormat ): Generator< [ Block, Origin ] > {
	for ( const block of blocks ) {
		const origin = ! isStandIn( block ) && findUpdatedOrigin( block, format );
		if ( origin && format.types[ block.name ] ) {
			yield [ block, origin ];
		}
		yield* updatedBlocks( block.innerBlocks, format );
	}
}

function droppedFrom( block: Block, origin: Origin, format: BlockFormat ): Loss[] {
	const { source } = origin;
	const known = reviews.get( block.attributes );
	if ( known?.source === source && usesSameCode( block.name, known.format, format ) ) {
		return known.dropped;
	}
	const dropped = findDroppedValues( sourceOf( block, origin ), block.attributes, format );
	reviews.set( block.attributes, { source, format, dropped } );
	return dropped;
}

export function listDroppedValues( blocks: Block[], format: BlockFormat ): DroppedValue[] {
	// WordPress saves an invalid block as it was stored.
	const usable = [ ...updatedBlocks( blocks, format ) ].filter( ( [ block ] ) => block.isValid );
	return usable.flatMap( ( [ block, origin ] ) => {
		const losses = droppedFrom( block, origin, format );
		// The open inner blocks are more up to date than the stored ones, unless a `migrate` took those.
		const children = findDroppedChildren( block, () => sourceOf( block, origin ), format );
		const all = children
			? [ ...losses.filter( ( it ) => it.what !== children.what ), children ]
			: losses;
		return all.map( ( loss ) => ( { blockName: block.name, loss } ) );
	} );
}

const describeDeprecations = ( name: string, { types }: BlockFormat ) =>
	JSON.stringify( types[ name ]?.deprecated ?? [], ( _, value ) =>
		typeof value === 'function' ? sourceTextOf( value ) : value
	);

/** Tells a deprecation that matches the stored markup from one that does not. */
export function listValidityChanges(
	blocks: Block[],
	before: BlockFormat,
	after: BlockFormat
): ValidityChange[] {
	const changes = new Map< string, ValidityChange >();
	for ( const [ { name }, { source } ] of updatedBlocks( blocks, after ) ) {
		if (
			! source.isStored ||
			! after.types[ name ]!.deprecated?.length ||
			! before.types[ name ] ||
			usesSameCode( name, before, after )
		) {
			continue;
		}
		const change = changes.get( name ) ?? { name, mended: 0, unmatched: 0 };
		changes.set( name, change );
		const wasValid = validAttributesIn( before, source.markup );
		if ( validAttributesIn( after, source.markup ) ) {
			change.mended += wasValid ? 0 : 1;
		} else {
			const isNews =
				wasValid ||
				describeDeprecations( name, before ) !== describeDeprecations( name, after );
			change.unmatched += isNews ? 1 : 0;
		}
	}
	return [ ...changes.values() ];
}
