/**
 * A block's source is its stored markup and the unsaved edits on top of it. After an update, the
 * attributes are worked out from the source, never from the previous attributes. That is why the
 * order in which files are saved does not matter, and why reverting brings values back.
 */
import { mapValues, type Fields } from '../../shared/values';
import type { RawBlock } from '../../platform/wordpress';
import {
	changesBetween,
	filterFields,
	fitsSchema,
	isBlank,
	isEquivalentValue,
	isSameValue,
} from '../../content/verdict/attribute-values';
import type { BlockFormat } from './block-format';
import { findAttributesIn, validAttributesIn } from './block-markup';

export interface Edit {
	values: Fields;
	/** The block as saved without these values and with them. Missing if no format saves them. */
	saved?: { format: BlockFormat; before: RawBlock; after: RawBlock };
}

export interface BlockSource {
	name: string;
	markup: RawBlock;
	/** The format in which the markup was first parsed or saved. */
	format: BlockFormat;
	/** Whether the markup is in the database, and not that of a block inserted since. */
	isStored: boolean;
	/** The oldest first. */
	edits: Edit[];
	/** The latest format in which the markup was valid. */
	lastValidIn?: BlockFormat;
}

export const schemasOf = ( name: string, format: BlockFormat ) =>
	format.types[ name ]?.attributes ?? {};

/** The values that are content: not empty, and not a default, which would follow the code. */
export const contentValues = ( values: Fields, name: string, format: BlockFormat ): Fields =>
	filterFields(
		values,
		( key, value ) =>
			! isBlank( value ) && ! isSameValue( value, schemasOf( name, format )[ key ]?.default )
	);

/** The values that can pass to this format under the same name. */
export function fitting( values: Fields, name: string, format: BlockFormat ): Fields {
	const schemas = schemasOf( name, format );
	return filterFields( values, ( key, value ) => fitsSchema( value, schemas[ key ] ) );
}

/**
 * For markup that a page load would call invalid, so that the block stays usable. That includes
 * attributes that have left the schema, since `edit` and `save` may not have been saved yet.
 */
function salvageAttributes( source: BlockSource, format: BlockFormat ): Fields {
	const { name, markup, lastValidIn } = source;
	const latest = lastValidIn && validAttributesIn( lastValidIn, markup );
	const first = validAttributesIn( source.format, markup );
	const known = {
		...( latest && contentValues( attributesIn( lastValidIn, source ), name, lastValidIn ) ),
		...( first && contentValues( first, name, source.format ) ),
	};
	return { ...findAttributesIn( format, markup ), ...fitting( known, name, format ) };
}

/** The edit in the terms of this format: what its parser sees change in the markup. */
function translate( { values, saved }: Edit, name: string, format: BlockFormat ): Fields {
	if ( ! saved ) {
		return fitting( values, name, format );
	}
	const after = validAttributesIn( format, saved.after );
	const before = after && validAttributesIn( format, saved.before );
	const changes = changesBetween(
		before ?? findAttributesIn( format, saved.before ),
		after ?? findAttributesIn( format, saved.after )
	);
	// Parsing trims rich text, which would take away a space that the user has just typed.
	const asTyped = ( value: unknown ) =>
		Object.values( values ).find(
			( it ) => typeof it === typeof value && isEquivalentValue( it, value )
		) ?? value;
	return { ...mapValues( changes, asTyped ), ...( ! after && fitting( values, name, format ) ) };
}

/** What the parser gives for the stored markup in this format, with the edits on top. */
export function attributesIn( format: BlockFormat, source: BlockSource ): Fields {
	const stored =
		validAttributesIn( format, source.markup ) ?? salvageAttributes( source, format );
	const edits = source.edits.map( ( edit ) => translate( edit, source.name, format ) );
	return Object.assign( {}, stored, ...edits );
}
