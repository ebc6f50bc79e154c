/** The blocks of some stored markup, as things to judge one by one. */
import type { Fields } from '../../shared/values';
import type { RawBlock } from '../../platform/wordpress';
import { splitIntoRawBlocks } from '../../platform/wordpress/markup';

/** With `overrides`, it stands for what one post has changed in this block of a synced pattern. */
export type StoredBlock = RawBlock & { overrides?: Fields };

/** WordPress parses and saves by recursion, and real posts stay far below this. */
export const MAX_DEPTH = 100;

/** @return Every block, nested ones too, or nothing if they are nested deeper than `MAX_DEPTH`. */
export function blocksIn( markup: string ): RawBlock[] | undefined {
	const blocks: RawBlock[] = [];
	const add = ( siblings: RawBlock[], depth: number ): boolean =>
		siblings.every( ( block ) => {
			// What has no name is the text between blocks.
			if ( block.blockName ) {
				blocks.push( block );
			}
			return depth <= MAX_DEPTH && add( block.innerBlocks, depth + 1 );
		} );
	return add( splitIntoRawBlocks( markup ), 1 ) ? blocks : undefined;
}

const outline = ( { blockName, attrs, innerHTML, innerBlocks }: RawBlock ): unknown => [
	blockName,
	attrs,
	innerHTML.trim(),
	innerBlocks.map( outline ),
];

/** Blocks with the same key get the same verdict. */
export const keyOf = ( raw: StoredBlock ): string =>
	JSON.stringify( [ outline( raw ), raw.overrides ] );
