import { isPlainObject } from '../../shared/values';

const ownValues = ( object: object ): Array< [ string, unknown ] > =>
	Object.entries( Object.getOwnPropertyDescriptors( object ) ).map( ( [ key, { value } ] ) => [
		key,
		value,
	] );

/**
 * Finds the global, such as `acme.utils`, through which other scripts use an entry's exports. For
 * `output.library`, webpack sets that global once, and not when the entry runs again.
 */
export function globalHolding( exports: unknown ): string | undefined {
	const published = new Set( [
		exports,
		...( isPlainObject( exports ) ? Object.values( exports ) : [] ),
	] );
	const isPublished = ( value: unknown ) => Object( value ) === value && published.has( value );

	const pending = ownValues( self );
	for ( const [ name, value ] of pending ) {
		if ( isPublished( value ) ) {
			return name;
		}
		// Search three levels deep, but not inside frames or WordPress's own packages.
		if (
			name.split( '.' ).length < 3 &&
			! /^(\d+$|wp\.)/.test( name ) &&
			isPlainObject( value )
		) {
			pending.push(
				...ownValues( value ).map( ( [ key, it ] ): [ string, unknown ] => [
					`${ name }.${ key }`,
					it,
				] )
			);
		}
	}
	return undefined;
}
