/** WordPress keeps styles and variations alike: a list for each block, which outlives the block. */
import { isAlike, isEqual } from '../../../shared/values';
import { patchState, readState } from '../../../platform/wordpress/internals';
import { nameIn, toArray, type Api, type Registry, type Target } from '../registry';
import type { BlockType } from '../../../platform/wordpress';
import { blockTypes } from './types';

interface Item {
	name: string;
	/** "block" when it comes from the block type's own settings. */
	source?: string;
}

type Slice = 'blockStyles' | 'blockVariations';
type State = Record< Slice, Record< string, Item[] > > & {
	blockTypes: Record< string, BlockType >;
};

const state = () => readState< State >( 'core/blocks' );

function createRegistry( slice: Slice, setting: string, noun: string ): Registry< Item > {
	return {
		title: `block ${ setting }`,
		label: ( { name }, blockName ) => `${ noun } ${ name } of ${ blockName }`,
		// Each time WordPress runs the block type filters again, its own filters give the variations of
		// the Navigation Link and Template Part blocks a new `isActive` function with the same source.
		looksSame: ( a, b ) => ( b.source === 'block' ? isAlike : isEqual )( a, b ),
		onDuplicate: () => 'refuse',
		revision: () => state()?.[ slice ],
		scopes: () => Object.keys( state()![ slice ] ),
		read: ( blockName ) => state()![ slice ][ blockName ] ?? [],
		write: ( blockName, items ) =>
			patchState( 'core/blocks', {
				[ slice ]: { ...state()![ slice ], [ blockName ]: items },
			} ),
		nameOf: nameIn,
		inheritance: {
			parent: blockTypes,
			source: ( blockName ) => state()!.blockTypes[ blockName ],
			apply( blockType, items ) {
				const declared = ( ( blockType as BlockType )[ setting ] ?? [] ) as Item[];
				return [
					...declared.map( ( item ) => ( { ...item, source: 'block' } ) ),
					...items.filter( ( { source } ) => source !== 'block' ),
				].filter(
					( { name }, index, all ) =>
						all.findIndex( ( it ) => it.name === name ) === index
				);
			},
		},
	};
}

export const blockStyles = createRegistry( 'blockStyles', 'styles', 'style' );
export const blockVariations = createRegistry( 'blockVariations', 'variations', 'variation' );

const targets =
	( registry: Registry, kind: Target[ 'kind' ] ) =>
	( blockNames: unknown, items: unknown ): Target[] =>
		toArray( blockNames ).flatMap( ( scope ) =>
			toArray( items ).map( ( item ) => ( {
				registry,
				scope: String( scope ),
				kind,
				name: nameIn( item ),
				args: [ scope, item ],
			} ) )
		);

export const blockItemApis: Record< string, Api > = {
	registerBlockStyle: { targets: targets( blockStyles, 'add' ) },
	unregisterBlockStyle: { targets: targets( blockStyles, 'remove' ) },
	registerBlockVariation: { targets: targets( blockVariations, 'add' ) },
	unregisterBlockVariation: { targets: targets( blockVariations, 'remove' ) },
};
