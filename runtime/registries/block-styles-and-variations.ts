/** WordPress keeps styles and variations alike: a list for each block, which outlives the block. */
import { patchState, readState } from '../internals';
import { nameIn, toArray, type Api, type Registry, type Target } from '../registry';
import type { BlockType } from '../wordpress';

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
	const blockTypeOf = ( blockName: string ) => state()!.blockTypes[ blockName ];
	return {
		title: `block ${ setting }`,
		label: ( { name } ) => `${ noun } ${ name }`,
		duplicates: 'refused',
		revision: () => state()?.[ slice ],
		scopes: () => Object.keys( state()![ slice ] ),
		read: ( blockName ) => state()![ slice ][ blockName ] ?? [],
		write: ( blockName, items ) =>
			patchState( 'core/blocks', {
				[ slice ]: { ...state()![ slice ], [ blockName ]: items },
			} ),
		nameOf: nameIn,
		inheritance: {
			source: blockTypeOf,
			apply( blockName, items ) {
				const declared = ( blockTypeOf( blockName )?.[ setting ] ?? [] ) as Item[];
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
			} ) )
		);

export const blockItemApis: Record< string, Api > = {
	registerBlockStyle: { targets: targets( blockStyles, 'add' ) },
	unregisterBlockStyle: { targets: targets( blockStyles, 'remove' ) },
	registerBlockVariation: { targets: targets( blockVariations, 'add' ) },
	unregisterBlockVariation: { targets: targets( blockVariations, 'remove' ) },
};
