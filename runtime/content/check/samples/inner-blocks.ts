/** The inner blocks that samples get. */
import { wp, type Block, type BlockType } from '../../../platform/wordpress';
import type { Example } from './version';

/** A variation lists its inner blocks as a template does, and an example as objects. */
type Child = Example | [ name: string, attributes?: Example[ 'attributes' ], children?: Child[] ];

export function createBlocks( children: Child[] = [] ): Block[] {
	const { createBlock, getBlockType } = wp().blocks!;
	return children
		.map( ( it ) =>
			Array.isArray( it ) ? { name: it[ 0 ], attributes: it[ 1 ], innerBlocks: it[ 2 ] } : it
		)
		.filter( ( { name } ) => getBlockType( name ) )
		.map( ( it ) => createBlock( it.name, it.attributes, createBlocks( it.innerBlocks ) ) );
}

/** One child and two, of a type that the block allows. */
export function innerBlocksFor( { name, allowedBlocks }: BlockType ): Block[][] {
	const { getBlockTypes, getBlockType } = wp().blocks!;
	const ownChild = getBlockTypes().find(
		( { parent } ) => Array.isArray( parent ) && parent.includes( name )
	);
	const allowed = Array.isArray( allowedBlocks ) ? allowedBlocks : [ ownChild?.name ];
	const child = allowed.find( ( it ) => getBlockType( it ) ) ?? 'core/paragraph';
	const attributes = child === 'core/paragraph' ? { content: 'Inner text' } : {};
	return [ 1, 2 ].map( ( length ) =>
		createBlocks( Array( length ).fill( [ child, attributes ] ) )
	);
}
