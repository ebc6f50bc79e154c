/**
 * Adds what the user has changed to a block's source. Where it can, it writes that in the format of
 * the stored markup, so that whatever later happens to stored values, `migrate` included, happens to
 * typed ones too. It never guesses: a value counts as written only if the parser gives it back.
 */
import type { Fields } from '../../shared/values';
import { isUnsavedAttribute } from '../../platform/wordpress/markup';
import {
	filterFields,
	fitsSchema,
	isBlank,
	isEquivalentValue,
} from '../../content/verdict/attribute-values';
import { knownFormats, type BlockFormat } from './block-format';
import { tryToSaveIn, validAttributesIn } from './block-markup';
import { attributesIn, fitting, schemasOf, type BlockSource, type Edit } from './block-source';

/** An attempt to write values that were typed in one format into the markup of another. */
interface Attempt {
	source: BlockSource;
	writer: BlockFormat;
	typedIn: BlockFormat;
}

// How many of the latest formats are tried, besides those that the block itself has been in.
const SPARE_FORMATS = 6;

const isEmpty = ( values: Fields ) => ! Object.keys( values ).length;
const spareFormats = ( name: string ) => knownFormats( name ).slice( 0, SPARE_FORMATS );

/**
 * The format that says what a typed attribute means. While files disagree, `edit` may set one that
 * the parser does not give, and then the latest format in which it did give it counts.
 */
const readerOf = ( key: string, { source, typedIn }: Attempt ): BlockFormat =>
	[ typedIn, ...spareFormats( source.name ) ].find(
		( format ) => attributesIn( format, source )[ key ] !== undefined
	) ?? typedIn;

/** @return The source with these values saved, and those of them that parsing gives back. */
function write( values: Fields, { source, writer }: Attempt ): [ BlockSource, Fields ] {
	const { name, edits } = source;
	const attributes = attributesIn( writer, source );
	const before = tryToSaveIn( writer, name, attributes );
	const after = tryToSaveIn( writer, name, { ...attributes, ...values } );
	const parsed = after && validAttributesIn( writer, after );
	if ( ! before || ! parsed ) {
		return [ source, {} ];
	}
	const last = edits.at( -1 );
	const joined = last?.saved?.format === writer ? last : undefined;
	const edit: Edit = {
		values: { ...joined?.values, ...values },
		saved: { format: writer, before: joined?.saved!.before ?? before, after },
	};
	return [
		{ ...source, edits: [ ...edits.filter( ( it ) => it !== joined ), edit ] },
		filterFields( values, ( key, value ) => isEquivalentValue( parsed[ key ], value ) ),
	];
}

/** Writes the values whose attribute has the same name and meaning in the writer's format. */
function writeShared( values: Fields, attempt: Attempt ): [ BlockSource, Fields ] {
	if ( isEmpty( values ) ) {
		return [ attempt.source, {} ];
	}
	const [ source, saved ] = write( values, attempt );
	const written = filterFields( saved, ( key, value ) => {
		const reader = readerOf( key, attempt );
		return (
			! ( key in schemasOf( source.name, reader ) ) ||
			isEquivalentValue( attributesIn( reader, source )[ key ], value )
		);
	} );
	return Object.keys( written ).length === Object.keys( values ).length
		? [ source, written ]
		: writeShared( written, attempt );
}

/** Tries the writer's attributes until it finds the one that is read as `key`, and writes that. */
function writeRenamed( key: string, value: unknown, attempt: Attempt ): BlockSource | undefined {
	const { source, writer } = attempt;
	const reader = readerOf( key, attempt );
	const previous = attributesIn( reader, source )[ key ];
	if ( isEquivalentValue( previous, value ) ) {
		return undefined;
	}
	const writers = attributesIn( writer, source );
	for ( const [ other, schema ] of Object.entries( schemasOf( source.name, writer ) ) ) {
		const isLikely =
			! ( other in schemasOf( source.name, reader ) ) ||
			( ! isBlank( previous ) && isEquivalentValue( writers[ other ], previous ) );
		if ( isLikely && fitsSchema( value, schema ) ) {
			const [ edited, saved ] = write( { [ other ]: value }, attempt );
			if (
				other in saved &&
				isEquivalentValue( attributesIn( reader, edited )[ key ], value )
			) {
				return edited;
			}
		}
	}
	return undefined;
}

/** @return The new source, and the values that are still to be written. */
function writeAll( values: Fields, attempt: Attempt ): [ BlockSource, Fields ] {
	const isShared = ( key: string ) => key in schemasOf( attempt.source.name, attempt.writer );
	const [ withShared, written ] = writeShared( filterFields( values, isShared ), attempt );
	let source = withShared;
	const left: Fields = {};
	for ( const [ key, value ] of Object.entries( values ) ) {
		const renamed = ! isShared( key ) && writeRenamed( key, value, { ...attempt, source } );
		if ( renamed ) {
			source = renamed;
		} else if ( ! ( key in written ) ) {
			left[ key ] = value;
		}
	}
	return [ source, left ];
}

/** @param typedIn The format that the block was in while the user made these changes. */
export function withEdits(
	source: BlockSource,
	changes: Fields,
	typedIn: BlockFormat
): BlockSource {
	const { name } = source;
	const isSaved = ( key: string ) => ! isUnsavedAttribute( typedIn.types[ name ], key );

	// A value that no format could save when it was typed gets another try, once it is in the schema.
	const retried: Fields = {};
	const edits = source.edits.flatMap( ( edit ) => {
		if ( edit.saved ) {
			return edit;
		}
		const fits = fitting( edit.values, name, typedIn );
		const isTaken = ( key: string ) =>
			key in changes ||
			( key in fits && key in schemasOf( name, typedIn ) && isSaved( key ) );
		Object.assign( retried, filterFields( edit.values, isTaken ) );
		const values = filterFields( edit.values, ( key ) => ! isTaken( key ) );
		return isEmpty( values ) ? [] : { values };
	} );
	const values = { ...retried, ...changes };
	if ( isEmpty( values ) ) {
		return source;
	}

	let result: BlockSource = { ...source, edits };
	let left = filterFields( values, isSaved );
	const lastWriter = edits.findLast( ( { saved } ) => saved )?.saved!.format ?? source.format;
	for ( const writer of new Set( [
		source.format,
		lastWriter,
		typedIn,
		...spareFormats( name ),
	] ) ) {
		if ( ! isEmpty( left ) && writer.types[ name ] ) {
			[ result, left ] = writeAll( left, { source: result, writer, typedIn } );
		}
	}
	const unsaved = filterFields( values, ( key ) => key in left || ! isSaved( key ) );
	return isEmpty( unsaved )
		? result
		: { ...result, edits: [ ...result.edits, { values: unsaved } ] };
}
