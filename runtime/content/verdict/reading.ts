/** The first half of a verdict: what a stored block holds, according to the old code. */
import { isPlainObject, type Fields } from '../../shared/values';
import type { AttributeSchema, RawBlock } from '../../platform/wordpress';
import { isUnsavedAttribute } from '../../platform/wordpress/markup';
import { isEmptyValue, isSameValue, isText } from './attribute-values';
import { childrenOf, savesInnerBlocks } from './inner-blocks';
import { applicableOverrides } from './overrides';
import { parse, save, textOf, typeOf, type Parsed, type Saved } from './parse';
import type { StoredBlock } from './stored-blocks';

/**
 * The block as the old code would have saved it if one value had been another. The new code may rename
 * or convert that value, or move it into an inner block. It has lost the value if it cannot tell the
 * probe from the block.
 */
export interface Probe {
	/** Where the value is inside its attribute. Empty if it is the whole. */
	path: string[];
	/** Missing if `save` threw for the other value. */
	saved?: Saved;
}

/** Plain JSON, so that it outlasts the page that had the old code. */
export interface Reading {
	kind: Parsed[ 'kind' ];
	/** The attributes that hold content. */
	values?: Record< string, { value: unknown; probes: Probe[] } >;
	/** The others, with null for one that has no value at all. */
	defaults?: Fields;
	/** What saving would have stored, if that is not what is stored. */
	saved?: Saved;
	/** Whether it has inner blocks, and saves them. */
	savesInnerBlocks?: boolean;
	/** What the old code's own deprecation loses, for which the change is not to blame. */
	lostAlready?: string[];
	/** The pattern overrides that had an effect. */
	overrides?: Fields;
}

/** For one attribute. An object may have any number of keys, and each probe is a copy of the block. */
const MAX_PROBES = 24;

const toJson = < Value >( value: Value ): Value => JSON.parse( JSON.stringify( value ?? null ) );
const hasParts = ( value: unknown ): value is Fields =>
	Array.isArray( value ) || isPlainObject( value );

/** Code treats a list's items alike, so the last one speaks for all, and shows if the list is cut short. */
function pathsIn( whole: unknown ): string[][] {
	const byShape = new Map< string, string[] >();
	( function visit( value: unknown, path: string[], shape: string ) {
		if ( hasParts( value ) ) {
			for ( const [ key, part ] of Object.entries( value ) ) {
				visit(
					part,
					[ ...path, key ],
					`${ shape }.${ Array.isArray( value ) ? '' : key }`
				);
			}
		} else if ( ! isEmptyValue( value ) ) {
			byShape.set( shape, path );
		}
	} )( whole, [], '' );
	return byShape.size ? [ ...byShape.values() ].slice( -MAX_PROBES ) : [ [] ];
}

/** Where it can, it keeps the attribute set, since `isEligible` often asks only whether it is. */
function anotherValue( value: unknown, schema: AttributeSchema = {} ): unknown {
	const candidates =
		schema.enum ??
		( typeof value === 'number'
			? [ value + 1, value + 2 ]
			: [
					isText( value )
						? `${ value }1`
						: typeof value === 'boolean'
							? ! value
							: undefined,
				] );
	return candidates.find( ( it ) => it !== value && it !== schema.default ) ?? schema.default;
}

function changeAt( value: unknown, [ key, ...rest ]: string[], schema?: AttributeSchema ): unknown {
	if ( key === undefined || ! hasParts( value ) ) {
		return anotherValue( value, schema );
	}
	const copy = Array.isArray( value ) ? [ ...value ] : { ...value };
	return Object.assign( copy, { [ key ]: changeAt( value[ key ], rest ) } );
}

/** A default follows the code, unless it has been written into the HTML to be read from there. */
function isContent( value: unknown, schema: AttributeSchema, raw: RawBlock ): boolean {
	if ( isEmptyValue( value ) ) {
		return value !== undefined && ! isEmptyValue( schema.default );
	}
	const isWritten = schema.source && isText( value ) && raw.innerHTML.includes( String( value ) );
	return !! isWritten || ! isSameValue( value, schema.default );
}

export function readBlock( raw: StoredBlock ): Reading {
	const type = typeOf( raw );
	if ( type && raw.overrides ) {
		return { kind: 'valid', overrides: applicableOverrides( raw ) };
	}
	const parsed = parse( raw );
	const { kind, attributes } = parsed;
	if ( ! type || kind === 'invalid' ) {
		return { kind };
	}
	const saved = save( raw, attributes );
	const savedText = textOf( saved );
	const values: Reading[ 'values' ] = {};
	const defaults: Fields = {};
	for ( const [ key, schema ] of Object.entries( type.attributes ?? {} ) ) {
		const value = attributes[ key ];
		if ( isUnsavedAttribute( type, key ) ) {
			continue;
		}
		if ( ! isContent( value, schema, raw ) ) {
			// A migrated block gets its defaults once it has been saved.
			defaults[ key ] = toJson( value ?? schema.default );
			continue;
		}
		const probes = pathsIn( value ).map( ( path ): Probe => {
			const other = save( raw, { ...attributes, [ key ]: changeAt( value, path, schema ) } );
			return other ? { path, saved: other } : { path };
		} );
		// A value that the old code does not save is not the new code's to lose.
		const telling = probes.filter( ( it ) => ! it.saved || textOf( it.saved ) !== savedText );
		if ( telling.length ) {
			values[ key ] = { value: toJson( value ), probes: telling };
		}
	}
	const keepsChildren = childrenOf( raw, parsed ).length > 0 && savesInnerBlocks( raw, parsed );
	return {
		kind,
		values,
		defaults,
		...( saved && savedText !== textOf( raw ) && { saved } ),
		...( keepsChildren && { savesInnerBlocks: true } ),
	};
}
