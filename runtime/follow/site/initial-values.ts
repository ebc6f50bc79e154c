import { cloneData, isEqual, isPlainObject, type Fields } from '../../shared/values';

/**
 * Applies the server's new initial values to a store's state or to a context. A value that the
 * page has changed stays as it is.
 *
 * @param held What `live` held before it was rendered again, which may have reset it.
 */
export function applyInitialValues( live: Fields, old: Fields, next: Fields, held = live ): void {
	for ( const key of new Set( [ old, next, held ].flatMap( ( it ) => Object.keys( it ) ) ) ) {
		// Derived state is the script's, whatever PHP printed for it.
		if ( Object.getOwnPropertyDescriptor( live, key )?.get ) {
			continue;
		}
		if ( ! ( key in old || key in next ) ) {
			if ( ! Object.keys( live ).includes( key ) ) {
				live[ key ] = held[ key ];
			}
			continue;
		}
		const values = [ live[ key ], old[ key ] ?? {}, next[ key ], held[ key ] ];
		if ( values.every( isPlainObject ) ) {
			applyInitialValues( ...( values as [ Fields, Fields, Fields, Fields ] ) );
			continue;
		}
		const wanted = isEqual( held[ key ], old[ key ] ) ? next[ key ] : held[ key ];
		if ( wanted === undefined && ! ( key in next ) ) {
			delete live[ key ];
		} else if ( ! isEqual( live[ key ], wanted ) ) {
			live[ key ] = cloneData( wanted );
		}
	}
}
