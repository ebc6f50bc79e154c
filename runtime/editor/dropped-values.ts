/** Finds the values that a block was stored or edited with, and that saving it now would drop. */
import type { Fields } from '../shared/values';
import type { AttributeSchema, RawBlock } from '../wordpress';
import { isUnsavedAttribute, withInnerBlocks } from '../wordpress/markup';
import { filterFields, isBlank, isEquivalentValue, isText } from '../verdict/attribute-values';
import type { BlockFormat } from './block-format';
import { findAttributesIn, tryToSaveIn, validAttributesIn } from './block-markup';
import { attributesIn, contentValues, type BlockSource } from './block-source';
import { describeChildren } from './migrated-children';

const describe = ( raw: RawBlock | undefined ) => JSON.stringify( [ raw?.attrs, raw?.innerHTML ] );

/** All that the format `now` would save of this markup, as a string to compare. */
function outcomeOf( source: BlockSource, markup: RawBlock, writer: BlockFormat, now: BlockFormat ) {
	const whole = withInnerBlocks( markup, source.markup.innerBlocks );
	const attributes = attributesIn( now, { ...source, markup: whole, format: writer, edits: [] } );
	return describe( tryToSaveIn( now, source.name, attributes ) ) + describeChildren( now, whole );
}

/** Where it can, it keeps the attribute set, since `isEligible` often asks only whether it is. */
function anotherValue( value: unknown, schema: AttributeSchema = {} ): unknown {
	const candidates =
		schema.enum ??
		( typeof value === 'number'
			? [ value + 1, value + 2 ]
			: [ isText( value ) ? `${ value }1` : undefined ] );
	return candidates.find( ( it ) => it !== value && it !== schema.default ) ?? schema.default;
}

/**
 * A value may have been renamed, converted or moved into an inner block. So this asks whether the
 * value makes any difference to what is saved, and not whether it can be found there.
 */
function isDropped(
	key: string,
	source: BlockSource,
	markup: RawBlock,
	writer: BlockFormat,
	now: BlockFormat
): boolean {
	const values = validAttributesIn( writer, markup )!;
	const other = anotherValue( values[ key ], writer.types[ source.name ]!.attributes?.[ key ] );
	const [ withIt, withoutIt ] = [ values[ key ], other ].map( ( value ) =>
		tryToSaveIn( writer, source.name, { ...values, [ key ]: value } )
	);
	if ( ! withIt || ! withoutIt || describe( withIt ) === describe( withoutIt ) ) {
		return false;
	}
	const outcome = ( raw: RawBlock ) => outcomeOf( source, raw, writer, now );
	if ( outcome( withIt ) === outcome( markup ) ) {
		return outcome( withIt ) === outcome( withoutIt );
	}
	// The value came from a `migrate` that has changed since, so its own markup proves nothing.
	const current = contentValues( attributesIn( now, source ), source.name, now );
	return (
		isBlank( current[ key ] ) &&
		! Object.values( current ).some( ( it ) => isEquivalentValue( it, values[ key ] ) )
	);
}

/** @param attributes What the block has now, in the format `now`. */
export function findDroppedValues(
	source: BlockSource,
	attributes: Fields,
	now: BlockFormat
): Fields {
	const { name, markup, edits } = source;
	const saved = tryToSaveIn( now, name, attributes );
	const readBack = saved ? findAttributesIn( now, saved ) : {};
	const makesNoDifference = ( key: string ) =>
		describe( saved ) ===
		describe( tryToSaveIn( now, name, { ...attributes, [ key ]: undefined } ) );

	const firstValid = [ source.format, source.lastValidIn ].find(
		( it ) => it && validAttributesIn( it, markup )
	);
	const stored = firstValid && {
		values: validAttributesIn( firstValid, markup )!,
		saved: { format: firstValid, after: markup },
	};
	const dropped: Fields = {};
	const settled = new Set< string >();
	for ( const { values, saved: by } of [ ...( stored ? [ stored ] : [] ), ...edits ].reverse() ) {
		const lost = filterFields(
			contentValues( values, name, by?.format ?? now ),
			( key, value ) =>
				! settled.has( key ) &&
				! isUnsavedAttribute( now.types[ name ], key ) &&
				! isEquivalentValue( readBack[ key ], value ) &&
				( by
					? isDropped( key, source, by.after, by.format, now )
					: makesNoDifference( key ) )
		);
		Object.assign( dropped, lost );
		Object.keys( values ).forEach( ( key ) => settled.add( key ) );
	}
	return dropped;
}
