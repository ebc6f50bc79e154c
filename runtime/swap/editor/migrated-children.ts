/** Follows a deprecation whose `migrate` adds, wraps, changes or removes inner blocks. */
import { wp, type Block } from '../../platform/wordpress';
import { parseSilently, withInnerBlocks } from '../../platform/wordpress/markup';
import { changesBetween, filterFields, isSameValue } from '../../content/verdict/attribute-values';
import { inFormat, type BlockFormat } from './block-format';
import { parseIn, validAttributesIn } from './block-markup';
import type { BlockSource } from './block-source';

const flatten = ( blocks: Block[] ): Block[] =>
	blocks.flatMap( ( block ) => [ block, ...flatten( block.innerBlocks ) ] );

/** Keys that tell which blocks of two trees are the same one, where client ids differ. */
function keysOf( blocks: Block[] ): Map< Block, string > {
	const counts = new Map< string, number >();
	return new Map(
		flatten( blocks ).map( ( block ) => {
			// A parsed block keeps its first markup through all edits, and one from `migrate` has none.
			const kind = JSON.stringify( [ block.name, block.originalContent ] );
			counts.set( kind, ( counts.get( kind ) ?? 0 ) + 1 );
			return [ block, `${ kind }${ counts.get( kind ) }` ];
		} )
	);
}

const byKey = ( keys: Map< Block, string > ) =>
	new Map( [ ...keys ].map( ( [ block, key ] ) => [ key, block ] ) );

/** By each block's key, its parent's. The wrappers that a `migrate` makes cannot be told apart. */
const parentsOf = ( keys: Map< Block, string > ) =>
	new Map(
		[ ...keys ].flatMap( ( [ { name, originalContent, innerBlocks }, key ] ) =>
			innerBlocks.map( ( it ) => [
				keys.get( it ),
				originalContent === undefined ? name : key,
			] )
		)
	);

const outline = ( blocks: Block[], withAttributes: boolean ): unknown =>
	blocks.map( ( { name, originalContent, attributes, innerBlocks } ) => [
		name,
		originalContent,
		withAttributes && attributes,
		outline( innerBlocks, withAttributes ),
	] );

/** The inner blocks that parsing gives in this format, and whether a migration had a part in that. */
function childrenIn( format: BlockFormat, { name, markup, edits }: BlockSource ) {
	// With the user's edits, a `migrate` that moves an attribute into a block moves what was typed.
	const [ edit ] = edits;
	const edited = edit?.saved && withInnerBlocks( edit.saved.after, markup.innerBlocks );
	const raw = [ edited, markup ].find( ( it ) => it && validAttributesIn( format, it ) );
	const plain = inFormat( format, () => parseSilently( markup.innerBlocks ) );
	const blocks =
		raw && format.types[ name ]?.deprecated?.length
			? parseIn( format, raw ).block!.innerBlocks
			: plain;
	return { blocks, isMigrated: ! isSameValue( outline( blocks, true ), outline( plain, true ) ) };
}

/**
 * A three-way merge: makes the change from `before` to `after` in the open blocks. They keep their
 * client ids and the user's order, and one that the user has added or edited is never removed.
 */
function merge( open: Block[], before: Block[], after: Block[] ): Block[] {
	const [ openKeys, beforeKeys, afterKeys ] = [ open, before, after ].map( keysOf );
	const [ openByKey, beforeByKey, afterByKey ] = [ openKeys, beforeKeys, afterKeys ].map( byKey );

	const withNewAttributes = ( block: Block ): Block => {
		const key = openKeys.get( block )!;
		const [ old, next ] = [ beforeByKey.get( key ), afterByKey.get( key ) ];
		const changes =
			old && next?.isValid ? changesBetween( old.attributes, next.attributes ) : {};
		const taken = filterFields( changes, ( name ) =>
			isSameValue( block.attributes[ name ], old!.attributes[ name ] )
		);
		return Object.keys( taken ).length
			? { ...block, attributes: { ...block.attributes, ...taken } }
			: block;
	};
	const update = ( block: Block ): Block => ( {
		...withNewAttributes( block ),
		innerBlocks: block.innerBlocks.map( update ),
	} );
	if ( isSameValue( outline( before, false ), outline( after, false ) ) ) {
		return open.map( update );
	}

	const [ openParents, beforeParents ] = [ openKeys, beforeKeys ].map( parentsOf );

	/** In the user's order: the key of each block that stays, and the blocks that the user has added or moved. */
	const sequenceOf = ( blocks: Block[] ): Array< string | Block > =>
		blocks.flatMap( ( block ) => {
			const key = openKeys.get( block )!;
			if ( ! beforeByKey.has( key ) || openParents.get( key ) !== beforeParents.get( key ) ) {
				return update( block );
			}
			if ( afterByKey.has( key ) ) {
				return key;
			}
			const inner = sequenceOf( block.innerBlocks );
			const innerBlocks = inner.filter( ( it ) => typeof it !== 'string' );
			return isSameValue( beforeByKey.get( key )!.attributes, block.attributes )
				? inner
				: [
						{ ...block, innerBlocks },
						...inner.filter( ( it ) => typeof it === 'string' ),
					];
		} );

	// The user's blocks go wherever their neighbour goes. With no neighbour, they stay in their parent.
	const neighbours = new Map< string, { leading: Block[]; trailing: Block[] } >();
	const alone = new Map< string | undefined, Block[] >();
	( function attach( blocks: Block[], parent?: string ) {
		const first: Block[] = [];
		let run = first;
		for ( const item of sequenceOf( blocks ) ) {
			if ( typeof item === 'string' ) {
				const leading = run === first ? first.splice( 0 ) : [];
				neighbours.set( item, { leading, trailing: ( run = [] ) } );
				attach( openByKey.get( item )!.innerBlocks, item );
			} else {
				run.push( item );
			}
		}
		alone.set( parent, first );
	} )( open );

	const [ openRanks, beforeRanks ] = [ openByKey, beforeByKey ].map(
		( blocks ) => new Map( [ ...blocks.keys() ].map( ( key, index ) => [ key, index ] ) )
	);
	/** Swaps the places of siblings as the user has swapped those blocks, or the ones that they wrap. */
	function inUsersOrder( blocks: Block[] ): Block[] {
		const anchored = blocks.flatMap( ( block ) => {
			const keys = flatten( [ block ] ).map( ( it ) => afterKeys.get( it )! );
			const key = keys.find(
				( it ) =>
					neighbours.has( it ) && afterByKey.get( it )!.originalContent !== undefined
			);
			return key ? { block, key } : [];
		} );
		const [ from, to ] = [ beforeRanks, openRanks ].map( ( ranks ) =>
			anchored.toSorted( ( a, b ) => ranks.get( a.key )! - ranks.get( b.key )! )
		);
		const swaps = new Map( from.map( ( { block }, index ) => [ block, to[ index ].block ] ) );
		return blocks.map( ( block ) => swaps.get( block ) ?? block );
	}
	const rebuild = ( blocks: Block[] ): Block[] =>
		inUsersOrder( blocks ).flatMap( ( block ) => {
			const key = afterKeys.get( block )!;
			const children = rebuild( block.innerBlocks );
			if ( ! beforeByKey.has( key ) ) {
				return wp().blocks!.cloneBlock( block, {}, children );
			}
			// Otherwise the user has deleted it, or moved it into another block.
			if ( ! neighbours.has( key ) ) {
				return children;
			}
			const { leading, trailing } = neighbours.get( key )!;
			const innerBlocks = [ ...children, ...alone.get( key )! ];
			return [
				...leading,
				{ ...withNewAttributes( openByKey.get( key )! ), innerBlocks },
				...trailing,
			];
		} );
	return [ ...rebuild( after ), ...alone.get( undefined )! ];
}

const canMigrate = ( name: string, { types }: BlockFormat ) =>
	types[ name ]?.deprecated?.some( ( { migrate } ) => migrate );

/** The inner blocks that a block has once it has gone from one format to the other. */
export function migrateChildren(
	open: Block[],
	source: BlockSource,
	from: BlockFormat,
	to: BlockFormat
): Block[] {
	if ( ! canMigrate( source.name, from ) && ! canMigrate( source.name, to ) ) {
		return open;
	}
	const [ before, after ] = [ from, to ].map( ( format ) => childrenIn( format, source ) );
	return before.isMigrated || after.isMigrated
		? merge( open, before.blocks, after.blocks )
		: open;
}
