/** Compares what the old code read in a block with what is left once the new code has saved it. */
import { isPlainObject, type Fields } from '../../shared/values';
import { wp, type RawBlock } from '../../platform/wordpress';
import { isUnsavedAttribute, withInnerBlocks } from '../../platform/wordpress/markup';
import {
	filterFields,
	fitsSchema,
	isEmptyValue,
	isEquivalentValue,
	isSameValue,
	isText,
} from './attribute-values';
import { childrenOf, hasPlaceFor, leftOutBy, savesInnerBlocks } from './inner-blocks';
import type { Loss } from './loss';
import { findAttributes, save, textOf, typeOf, type Parsed, type Saved } from './parse';
import type { Probe, Reading } from './reading';

/** One stored block under the new code. */
export interface Trial {
	raw: RawBlock;
	reading: Reading;
	parsed: Parsed;
	/** What saving stores. It is not worked out for a valid block, whose markup stays. */
	saved?: Saved;
	/** Gives nothing for markup that the new code cannot use. */
	open( raw: RawBlock ): Parsed | undefined;
}

type Comparison = Trial & {
	/** The attributes after a save and a page load. */
	after: Fields;
	/** All that saving stores of this markup, as a string to compare. By default, of the block itself. */
	outcomeOf( raw?: RawBlock ): string | undefined;
};

const valueAt = ( value: unknown, path: string[] ): unknown =>
	path.reduce( ( part, key ) => ( part as Fields | undefined )?.[ key ], value );

/** An empty text is a value too, where it stands in for a default. */
const isKept = ( found: unknown, value: unknown ) =>
	found !== undefined && isEquivalentValue( found, value );

const holds = ( whole: unknown, value: unknown ): boolean =>
	isKept( whole, value ) ||
	( ( Array.isArray( whole ) || isPlainObject( whole ) ) &&
		Object.values( whole ).some( ( part ) => holds( part, value ) ) );

const schemaOf = ( { raw }: Trial, key: string ) => typeOf( raw )!.attributes?.[ key ];

/** What a `migrate` does to an attribute is meant. */
const isMigrated = ( { parsed: { beforeMigration, attributes } }: Trial, key: string ) =>
	!! beforeMigration && ! isSameValue( beforeMigration[ key ], attributes[ key ] );

function isLost( comparison: Comparison, key: string, whole: unknown, probe: Probe ): boolean {
	const { raw, reading, parsed, after, outcomeOf } = comparison;
	const value = valueAt( whole, probe.path );
	if ( isKept( valueAt( after[ key ], probe.path ), value ) ) {
		return false;
	}
	const withMarkup = ( saved: Saved ) => withInnerBlocks( { ...raw, ...saved }, raw.innerBlocks );
	const outcome = outcomeOf();
	// If an earlier `migrate` made the value, the stored markup may go another way than the probe.
	const isComparable = ! reading.saved || outcomeOf( withMarkup( reading.saved ) ) === outcome;
	const other = isComparable && probe.saved && outcomeOf( withMarkup( probe.saved ) );
	if ( other ) {
		return other === outcome;
	}
	// With no probe to go by, the value has to be found.
	const own = filterFields(
		after,
		( name, it ) => ! isSameValue( it, schemaOf( comparison, name )?.default )
	);
	const isConverted =
		parsed.kind === 'migrated' && ! isEmptyValue( valueAt( own[ key ], probe.path ) );
	const isWritten =
		isText( value ) && outcome?.includes( JSON.stringify( value ).slice( 1, -1 ) );
	return ! isConverted && ! isWritten && ! holds( own, value );
}

function lostValues( comparison: Comparison ): Loss[] {
	const { raw, reading, parsed, after } = comparison;
	const staysValid = reading.kind === 'valid' && parsed.kind === 'valid';
	return Object.entries( reading.values ?? {} ).flatMap( ( [ attribute, entry ] ): Loss[] => {
		const { value, probes } = entry;
		const isInComment = attribute in ( raw.attrs ?? {} );
		if ( ( staysValid && ! isInComment ) || isKept( after[ attribute ], value ) ) {
			return [];
		}
		// The parser replaces a value that its `type` or `enum` rules out, but might accept the probe's.
		const schema = schemaOf( comparison, attribute );
		const isRejected =
			isInComment &&
			! fitsSchema( value, schema ) &&
			! isMigrated( comparison, attribute ) &&
			isSameValue( after[ attribute ], schema?.default );
		const lost = probes.filter(
			( it ) => isRejected || isLost( comparison, attribute, value, it )
		);
		if ( lost.length === probes.length ) {
			return [ { what: 'value', attribute, value } ];
		}
		return lost.map( ( { path } ) => ( {
			what: 'value',
			attribute,
			value: valueAt( value, path ),
			path: [ attribute, ...path ].join( '.' ),
		} ) );
	} );
}

/** A default of "3" that becomes 3, or none that becomes `false`, shows the same. */
const looksAlike = ( a: unknown, b: unknown ) =>
	[ a, b ].every( isEmptyValue ) ||
	isEquivalentValue( a, b ) ||
	( typeof a !== 'object' && String( a ) === String( b ) );

const changedDefaults = ( comparison: Comparison ): Loss[] =>
	Object.entries( comparison.reading.defaults ?? {} ).flatMap( ( [ attribute, value ] ) => {
		const [ now, schema ] = [
			comparison.after[ attribute ],
			schemaOf( comparison, attribute ),
		];
		const isChanged =
			schema &&
			! looksAlike( value, now ) &&
			isSameValue( now, schema.default ) &&
			! isMigrated( comparison, attribute );
		return isChanged ? { what: 'default', attribute, value, now: now ?? null } : [];
	} );

/** A migrated block has only the attributes of its deprecation, and none of the current defaults. */
function unsetAttributes( { raw, reading, parsed, saved }: Comparison ): Loss[] {
	if ( parsed.kind !== 'migrated' || ! saved ) {
		return [];
	}
	const { attributes } = parsed;
	const unset = Object.entries( typeOf( raw )!.attributes ?? {} ).filter(
		( [ key ] ) =>
			attributes[ key ] === undefined &&
			! reading.values?.[ key ] &&
			! ( key in ( reading.defaults ?? {} ) )
	);
	const found = unset.some( ( [ , { source } ] ) => source ) ? findAttributes( raw ) : {};
	return unset.flatMap( ( [ attribute, { source, default: fallback } ] ): Loss[] => {
		if ( source ) {
			// The old `save` had this text built in, and the new one takes it from an attribute.
			const value = [ found[ attribute ], fallback ]
				.filter( isText )
				.map( String )
				.find( ( it ) => raw.innerHTML.includes( it ) && ! saved.innerHTML.includes( it ) );
			return value ? [ { what: 'value', attribute, value } ] : [];
		}
		const expected =
			fallback !== undefined && save( raw, { ...attributes, [ attribute ]: fallback } );
		return expected && expected.innerHTML !== saved.innerHTML
			? [ { what: 'unset', attribute, value: fallback } ]
			: [];
	} );
}

export const classesOf = ( value: unknown ) =>
	( typeof value === 'string' ? value.match( /\S+/g ) : [] ) ?? [];

function movedClasses( { raw, reading, parsed, after }: Comparison ): Loss[] {
	const known = [
		reading.values?.className?.value ?? reading.defaults?.className,
		raw.attrs?.className,
		typeOf( raw )!.attributes?.className?.default,
	].flatMap( classesOf );
	const taken: string[] = classesOf( ( parsed.beforeMigration ?? parsed.attributes ).className );
	const value = classesOf( after.className )
		.filter( ( it ) => taken.includes( it ) && ! known.includes( it ) )
		.join( ' ' );
	return value ? [ { what: 'class', attribute: 'className', value } ] : [];
}

/** @return The names of the inner blocks that are lost. */
function findLostChildren( { raw, reading, parsed, outcomeOf }: Comparison ): string[] {
	if ( ! reading.savesInnerBlocks ) {
		return [];
	}
	const names = childrenOf( raw, parsed );
	if ( names.length && ! savesInnerBlocks( raw, parsed ) ) {
		return names;
	}
	const leftOut = leftOutBy( parsed, raw );

	// A `migrate` may have turned them into other blocks, or into attributes. One of each type tells.
	const byName = new Map( leftOut.map( ( it ) => [ it.blockName, it ] ) );
	for ( const [ name, child ] of byName ) {
		const others = raw.innerBlocks.filter( ( it ) => it !== child );
		const other = outcomeOf( withInnerBlocks( raw, others ) );
		// If it cannot do without the block, their number has to tell.
		if ( other ? other !== outcomeOf() : names.length >= raw.innerBlocks.length ) {
			byName.delete( name );
		}
	}
	return leftOut.map( ( it ) => it.blockName! ).filter( ( name ) => byName.has( name ) );
}

function lostInnerBlocks( comparison: Comparison ): Loss[] {
	const value = findLostChildren( comparison );
	return value.length ? [ { what: 'inner blocks', attribute: 'innerBlocks', value } ] : [];
}

export function findLosses( trial: Trial ): Loss[] {
	const { raw, parsed, saved, open } = trial;
	const describe = ( opened?: Parsed ) => {
		if ( ! opened ) {
			return undefined;
		}
		const { attributes, innerBlocks = [] } = opened;
		const isSaved =
			innerBlocks.length && hasPlaceFor( raw.blockName!, attributes, innerBlocks );
		const children = isSaved ? wp().blocks!.serialize( innerBlocks ) : '';
		const written = save( raw, attributes );
		// A value that its attribute's type rules out is written, but the next load does not read it.
		const schemas = typeOf( raw )!.attributes;
		const attrs = filterFields( written?.attrs ?? {}, ( key, it ) =>
			fitsSchema( it, schemas?.[ key ] )
		);
		return textOf( written && { ...written, attrs } ) + JSON.stringify( children );
	};
	let own: string | undefined;
	const comparison: Comparison = {
		...trial,
		after: saved
			? findAttributes( raw, saved )
			: filterFields(
					parsed.attributes,
					( key ) => ! isUnsavedAttribute( typeOf( raw ), key )
				),
		outcomeOf: ( other ) =>
			other ? describe( open( other ) ) : ( own ??= describe( open( raw ) ) ),
	};
	return [ lostInnerBlocks, lostValues, unsetAttributes, changedDefaults, movedClasses ].flatMap(
		( find ) => find( comparison )
	);
}
