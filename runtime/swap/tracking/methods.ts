import type { AnyFunction } from '../../platform/wordpress';

/**
 * Stands in for an object for the length of one expression, which reads its way to a tracked function
 * and calls it: `.addFilter()`, or `?.hooks.addFilter.call()`.
 */
export function withMethodTracked< Value >(
	object: Value,
	track: ( method: AnyFunction ) => AnyFunction
): Value {
	if ( object === null || object === undefined ) {
		return object;
	}
	function get( _: object, key: PropertyKey, standIn: unknown ) {
		const member = ( object as Record< PropertyKey, unknown > )[ key ];
		if ( typeof member !== 'function' ) {
			return withMethodTracked( member, track );
		}
		const method = track( member as AnyFunction );
		return function ( this: unknown, ...args: unknown[] ) {
			return method.apply( this === standIn ? object : this, args );
		};
	}
	return new Proxy( {}, { get } ) as Value;
}
