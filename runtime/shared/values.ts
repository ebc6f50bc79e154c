/** Helpers for settings objects: trees of plain data with functions and React elements as leaves. */

export type Fields = Record< string, unknown >;

export function isPlainObject( value: unknown ): value is Fields {
	if ( typeof value !== 'object' || value === null ) {
		return false;
	}
	const prototype: unknown = Object.getPrototypeOf( value );
	return prototype === null || Object.getPrototypeOf( prototype ) === null;
}

export const isSameSequence = ( a: readonly unknown[], b: readonly unknown[] ): boolean =>
	a.length === b.length && a.every( ( item, index ) => item === b[ index ] );

// Real settings are never this deep. The limit ends the comparison of data that has cycles.
const MAX_DEPTH = 40;

type Comparison = ( a: unknown, b: unknown ) => boolean;

function compare( a: unknown, b: unknown, isSame: Comparison, depth: number ): boolean {
	if ( isSame( a, b ) ) {
		return true;
	}
	if ( depth > MAX_DEPTH ) {
		return false;
	}
	const areEqual = ( x: unknown, y: unknown ) => compare( x, y, isSame, depth + 1 );
	if ( Array.isArray( a ) && Array.isArray( b ) ) {
		return a.length === b.length && a.every( ( item, i ) => areEqual( item, b[ i ] ) );
	}
	if ( ! isPlainObject( a ) || ! isPlainObject( b ) ) {
		return false;
	}
	if ( a.$$typeof ) {
		return 'props' in a && a.type === b.type && a.key === b.key && areEqual( a.props, b.props );
	}
	const keys = Object.keys( a );
	return (
		isSameSequence( keys, Object.keys( b ) ) &&
		keys.every( ( key ) => areEqual( a[ key ], b[ key ] ) )
	);
}

/** Compares arrays, plain objects and React elements by their contents, and the rest by identity. */
export const isEqual: Comparison = ( a, b ) => compare( a, b, Object.is, 0 );

const hasSameSource: Comparison = ( a, b ) =>
	Object.is( a, b ) ||
	( typeof a === 'function' && typeof b === 'function' && String( a ) === String( b ) );

/** Like `isEqual`, but two functions with the same source count as equal. */
export const isAlike: Comparison = ( a, b ) => compare( a, b, hasSameSource, 0 );

export function cloneData< Value >( value: Value, copies = new Map< unknown, unknown >() ): Value {
	if ( ! Array.isArray( value ) && ( ! isPlainObject( value ) || value.$$typeof ) ) {
		return value;
	}
	if ( ! copies.has( value ) ) {
		const copy = ( Array.isArray( value ) ? [ ...value ] : { ...value } ) as Fields;
		copies.set( value, copy );
		for ( const key of Object.keys( copy ) ) {
			copy[ key ] = cloneData( copy[ key ], copies );
		}
	}
	return copies.get( value ) as Value;
}

export const mapValues = < From, To >( object: Record< string, From >, map: ( it: From ) => To ) =>
	Object.fromEntries( Object.entries( object ).map( ( [ key, it ] ) => [ key, map( it ) ] ) );
