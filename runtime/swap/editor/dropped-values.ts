/** Finds what a block was stored or edited with, and that saving it now would drop. */
import type { Fields } from '../../shared/values';
import { judge, read, type Loss } from '../../content/verdict';
import { isEquivalentValue } from '../../content/verdict/attribute-values';
import { hasPlaceFor } from '../../content/verdict/inner-blocks';
import { textOf } from '../../content/verdict/parse';
import type { Block, RawBlock } from '../../platform/wordpress';
import { isUnsavedAttribute, withInnerBlocks } from '../../platform/wordpress/markup';
import { inFormat, knownFormats, type BlockFormat } from './block-format';
import { findAttributesIn, tryToSaveIn, validAttributesIn } from './block-markup';
import { attributesIn, contentValues, type BlockSource } from './block-source';

/** What the format `now` loses of markup that another has written. An invalid block stays in use. */
function lossesOf( source: BlockSource, markup: RawBlock, writer: BlockFormat, now: BlockFormat ) {
	const whole = withInnerBlocks( markup, source.markup.innerBlocks );
	const reading = inFormat( writer, () => read( whole ) );
	const salvage = ( raw: RawBlock ) =>
		attributesIn( now, { ...source, markup: raw, format: writer, edits: [] } );
	return inFormat( now, () => judge( whole, reading, salvage ) ).losses;
}

/**
 * A changed default and the like are left out, as the post does not store them.
 *
 * @param attributes What the block has now, in the format `now`.
 */
export function findDroppedValues(
	source: BlockSource,
	attributes: Fields,
	now: BlockFormat
): Loss[] {
	const { name, markup, edits } = source;
	const saved = tryToSaveIn( now, name, attributes );
	const readBack = saved ? findAttributesIn( now, saved ) : {};
	const makesNoDifference = ( key: string ) =>
		textOf( saved ) ===
		textOf( tryToSaveIn( now, name, { ...attributes, [ key ]: undefined } ) );

	const dropped: Loss[] = [];
	/** The attributes whose earlier values the user has replaced. */
	const settled = new Set< string >();
	const isOpen = ( key: string, value: unknown ) =>
		! settled.has( key ) && ! isEquivalentValue( readBack[ key ], value );
	for ( const { values, saved: by } of edits.toReversed() ) {
		const typed = Object.entries( contentValues( values, name, by?.format ?? now ) ).filter(
			( [ key, value ] ) =>
				isOpen( key, value ) && ! isUnsavedAttribute( now.types[ name ], key )
		);
		const losses = by && typed.length ? lossesOf( source, by.after, by.format, now ) : [];
		for ( const [ attribute, value ] of typed ) {
			dropped.push(
				...losses.filter( ( it ) => it.what === 'value' && it.attribute === attribute )
			);
			if ( ! by && makesNoDifference( attribute ) ) {
				dropped.push( { what: 'value', attribute, value } );
			}
		}
		Object.keys( values ).forEach( ( key ) => settled.add( key ) );
	}

	const firstValid = [ source.format, source.lastValidIn ].find(
		( it ) => it && validAttributesIn( it, markup )
	);
	const losses = firstValid ? lossesOf( source, markup, firstValid, now ) : [];
	const isDropped = ( { what, attribute, value }: Loss ) =>
		what === 'inner blocks' || ( what === 'value' && isOpen( attribute, value ) );
	return [ ...dropped, ...losses.filter( isDropped ) ];
}

/** The open inner blocks, the user's own among them, if `save` had a place for them and has none now. */
export function findDroppedChildren(
	{ name, attributes, innerBlocks }: Block,
	sourceOf: () => BlockSource,
	now: BlockFormat
): Loss | undefined {
	const savesThem = ( format: BlockFormat, values: Fields ) =>
		inFormat( format, () => hasPlaceFor( name, values, innerBlocks ) );
	const isDropped =
		innerBlocks.length &&
		! savesThem( now, attributes ) &&
		knownFormats( name ).some( ( it ) => savesThem( it, attributesIn( it, sourceOf() ) ) );
	const value = innerBlocks.map( ( it ) => it.name );
	return isDropped ? { what: 'inner blocks', attribute: 'innerBlocks', value } : undefined;
}
