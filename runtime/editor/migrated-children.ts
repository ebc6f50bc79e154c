/** Follows a deprecation whose `migrate` adds, wraps, changes or removes inner blocks. */
import { wp, type Block } from '../wordpress';
import { parseSilently, withInnerBlocks } from '../wordpress/markup';
import { changesBetween, filterFields, isSameValue } from '../verdict/attribute-values';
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
 * client ids, and one that the user has added or edited is never removed.
 */
function merge( open: Block[], before: Block[], after: Block[] ): Block[] {
	const [ openKeys, afterKeys ] = [ open, after ].map( keysOf );
	const [ openByKey, beforeByKey, afterByKey ] = [ openKeys, keysOf( before ), afterKeys ].map(
		byKey
	);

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
	if ( isSameValue( outline( before, false ), outline( after, false ) ) ) {
		const update = ( block: Block ): Block => ( {
			...withNewAttributes( block ),
			innerBlocks: block.innerBlocks.map( update ),
		} );
		return open.map( update );
	}

	/** The blocks among these, or inside those that go, that only the user knows of. */
	const usersOwn = ( blocks: Block[] ): Block[] =>
		blocks.flatMap( ( block ) => {
			const key = openKeys.get( block )!;
			if ( afterByKey.has( key ) && beforeByKey.has( key ) ) {
				return [];
			}
			const innerBlocks = usersOwn( block.innerBlocks );
			const isUntouched = isSameValue( beforeByKey.get( key )?.attributes, block.attributes );
			return isUntouched ? innerBlocks : { ...block, innerBlocks };
		} );
	const rebuild = ( blocks: Block[] ): Block[] =>
		blocks.flatMap( ( block ) => {
			const key = afterKeys.get( block )!;
			const children = rebuild( block.innerBlocks );
			if ( ! beforeByKey.has( key ) ) {
				return wp().blocks!.cloneBlock( block, {}, children );
			}
			const own = openByKey.get( key );
			// If it is not open, the user has deleted it.
			return own
				? {
						...withNewAttributes( own ),
						innerBlocks: [ ...children, ...usersOwn( own.innerBlocks ) ],
					}
				: children;
		} );
	return [ ...rebuild( after ), ...usersOwn( open ) ];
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
