import { isEqual, isPlainObject } from './values';

/**
 * A three-way merge: applies the difference between `previous` and `next` to `base`, and keeps the
 * other differences that `base` has.
 */
export function rebase( base: unknown, previous: unknown, next: unknown ): unknown {
	if ( isEqual( previous, next ) ) {
		return base;
	}
	if ( Array.isArray( next ?? previous ) && Array.isArray( base ) ) {
		const old = Array.isArray( previous ) ? previous : [];
		const kept = ( ( next ?? [] ) as unknown[] ).map(
			( item ) => base[ old.findIndex( ( it ) => isEqual( it, item ) ) ] ?? item
		);
		// An item that both `base` and `next` have added is kept once.
		const added = base
			.slice( old.length )
			.filter( ( item ) => ! kept.some( ( it ) => isEqual( it, item ) ) );
		return [ ...kept, ...added ];
	}
	if ( isPlainObject( next ?? previous ) && isPlainObject( base ) ) {
		const [ old, edited ] = [ previous, next ].map( ( it ) =>
			isPlainObject( it ) ? it : {}
		);
		const keys = new Set( [ ...Object.keys( edited ), ...Object.keys( base ) ] );
		const entries = [ ...keys ]
			.map( ( key ) => [ key, rebase( base[ key ], old[ key ], edited[ key ] ) ] )
			.filter( ( [ , value ] ) => value !== undefined );
		return next === undefined && ! entries.length ? undefined : Object.fromEntries( entries );
	}
	return next;
}
