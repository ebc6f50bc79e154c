import { isPlainObject } from '../../shared/values';

const ownValues = ( object: object ): Array< [ string, unknown ] > =>
	Object.entries( Object.getOwnPropertyDescriptors( object ) ).map( ( [ key, { value } ] ) => [
		key,
		value,
	] );

/**
 * The global, such as `acme.utils`, through which other scripts hold an entry's exports. webpack
 * sets it once for `output.library`, and not when the entry runs again.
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
		// Frames and WordPress's packages are not where a library goes.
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
