/** Makes the blocks that are already in the editor what parsing them again would make them. */
import type { Fields } from '../../shared/values';
import { wp, type Block } from '../../platform/wordpress';
import { isInternalAttribute, markAsInvalid, markAsValid } from '../../platform/wordpress/markup';
import { changesBetween, filterFields, isSameValue } from '../../content/verdict/attribute-values';
import { inFormat, usesSameCode, type BlockFormat } from './block-format';
import { parseIn, saveIn, tryToSaveIn, validAttributesIn } from './block-markup';
import { attributesIn, type BlockSource } from './block-source';
import { migrateChildren } from './migrated-children';
import { deriveOrigin, isStandIn, originOf, setOrigin, typeNameOf, type Origin } from './origins';
import { withEdits } from './typed-values';

/** The attributes objects that were worked out here, and so have been through today's `save`. */
const converted = new WeakSet< Fields >();
const conversions = new WeakMap< Fields, { from: Origin; to: Origin } >();

/** The block's origin, unless its type has never been updated. */
export function findUpdatedOrigin( block: Block, format: BlockFormat ): Origin | undefined {
	// The Custom HTML block saves its `innerContent`, and has no attributes that matter.
	if ( ! format.changedIn.has( typeNameOf( block ) ) || block.innerContent ) {
		return undefined;
	}
	const origin = originOf( block );
	return origin && origin.originalContent !== block.originalContent
		? deriveOrigin( block, origin.format )
		: origin;
}

/** The block's source, with all that the user has changed up to now. */
export const sourceOf = ( block: Block, { source, attributes, format }: Origin ): BlockSource =>
	isStandIn( block ) || block.isValid === false
		? source
		: withEdits( source, changesBetween( attributes, block.attributes ), format );

/** A block that is invalid since the page loaded stays so, until some format can read it. */
const staysInvalid = ( block: Block, source: BlockSource ) =>
	! source.lastValidIn && ! source.edits.length && ( ! block.isValid || isStandIn( block ) );

const editorsOwn = ( { attributes }: Block ) => filterFields( attributes, isInternalAttribute );

/** Keeps the objects that have not changed, so that React and rich text have nothing to do. */
function reuse( previous: Fields, next: Fields ): Fields {
	const defined = filterFields( next, ( _, value ) => value !== undefined );
	const kept = Object.entries( defined ).map( ( [ key, it ] ) => [
		key,
		isSameValue( previous[ key ], it ) ? previous[ key ] : it,
	] );
	return isSameValue( previous, next ) ? previous : Object.fromEntries( kept );
}

function convert( block: Block, from: Origin, format: BlockFormat ): Origin {
	const known = conversions.get( block.attributes );
	if ( known?.from === from && known.to.format === format ) {
		return known.to;
	}
	let source = sourceOf( block, from );
	let { attributes } = block;
	if ( format.types[ source.name ] ) {
		if ( validAttributesIn( format, source.markup ) ) {
			source = { ...source, lastValidIn: format };
		}
		const parsed = staysInvalid( block, source ) && parseIn( format, source.markup ).block;
		const next = parsed ? parsed.attributes : attributesIn( format, source );
		attributes = reuse( attributes, { ...next, ...editorsOwn( block ) } );
		converted.add( attributes );
	}
	const originalContent = isStandIn( block )
		? source.markup.innerHTML.trim()
		: from.originalContent;
	const to = { source, format, attributes, originalContent };
	conversions.set( block.attributes, { from, to } );
	return to;
}

/**
 * WordPress serialises a block whose type is not registered as an empty string. So it is replaced
 * with WordPress's "missing" block, which keeps the markup.
 */
function standInFor( block: Block, from: Origin, to: Origin ): void {
	const handlerName = wp().blocks!.getUnregisteredTypeHandlerName();
	if ( ! handlerName || isStandIn( block ) ) {
		return;
	}
	const originalName = block.name;
	const types = { ...to.format.types, [ originalName ]: from.format.types[ originalName ] };
	const originalContent = inFormat( { ...from.format, types }, () =>
		wp().blocks!.serialize( [ block ] )
	);
	const originalUndelimitedContent = originalContent.replace( /<!-- \/?wp:.*?-->\n?/g, '' );
	block.name = handlerName;
	block.attributes = {
		...editorsOwn( block ),
		originalName,
		originalContent,
		originalUndelimitedContent,
	};
	markAsValid( block );
	// The inner blocks are still those of the earlier format, so the origin stays in that one.
	setOrigin( block, { ...to, format: from.format } );
}

function needsConversion( block: Block, { format: from }: Origin, format: BlockFormat ): boolean {
	const name = typeNameOf( block );
	return isStandIn( block )
		? !! format.types[ name ]
		: from.generation < format.changedIn.get( name )!;
}

/** @return The block's previous origin, if it was parsed again. */
function convertBlock( block: Block, format: BlockFormat ): Origin | undefined {
	const from = findUpdatedOrigin( block, format );
	if ( ! from || ! needsConversion( block, from, format ) ) {
		return undefined;
	}
	const { name } = from.source;
	// Most updates change only `edit`. This spares them from parsing the post.
	const isUnaffected =
		from.attributes === block.attributes &&
		converted.has( block.attributes ) &&
		usesSameCode( name, from.format, format );
	if ( isUnaffected ) {
		setOrigin( block, { ...from, format } );
		return undefined;
	}

	const to = convert( block, from, format );
	if ( ! format.types[ name ] ) {
		standInFor( block, from, to );
		return undefined;
	}
	if ( staysInvalid( block, to.source ) ) {
		markAsInvalid( block, to.source.markup );
	} else {
		markAsValid( block );
	}
	const { attributes, originalContent } = to;
	Object.assign( block, { name, attributes, originalContent } );
	block.innerBlocks = migrateChildren( block.innerBlocks, to.source, from.format, format );
	setOrigin( block, to );
	return from;
}

/** Brings a tree of blocks into this format, in place. */
export function convertBlocks( blocks: Block[], format: BlockFormat ): void {
	for ( const block of blocks ) {
		convertBlocks( block.innerBlocks, format );
		convertBlock( block, format );
	}
}

export const copyBlocks = ( blocks: Block[] ): Block[] =>
	blocks.map( ( block ) => ( { ...block, innerBlocks: copyBlocks( block.innerBlocks ) } ) );

/** @throws What a `migrate`, a `save` or a filter of the new format throws for one of these blocks. */
export function tryFormat( blocks: Block[], format: BlockFormat ): void {
	for ( const block of blocks ) {
		tryFormat( block.innerBlocks, format );
		const copy = { ...block };
		const from = convertBlock( copy, format );
		if ( ! from ) {
			continue;
		}
		const { name, markup } = from.source;
		if ( 'error' in parseIn( format, markup ) ) {
			throw parseIn( format, markup ).error;
		}
		// WordPress hides an error in `save`, and then stores the block without the user's edits.
		const canSave = ! copy.isValid || tryToSaveIn( format, name, copy.attributes );
		if ( ! canSave && tryToSaveIn( from.format, name, block.attributes ) ) {
			saveIn( format, name, copy.attributes );
		}
	}
}
