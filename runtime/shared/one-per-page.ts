/**
 * Returns a value that every bundle on the page shares. Each plugin has its own copy of this code,
 * and the first to call it creates the value. The copies may be of different versions, so a value
 * needs a new name if its shape changes.
 */
export function onePerPage< Value >( name: string, create: () => Value, view: Window = window ) {
	const shared = view as unknown as Record< symbol, Value >;
	return ( shared[ Symbol.for( `wp-block-refresh/${ name }` ) ] ??= create() );
}
