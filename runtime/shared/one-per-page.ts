/**
 * A value that every bundle on the page shares. Each plugin has its own copy of this code, and the
 * first to ask creates the value. If its shape changes, so must its name.
 */
export function onePerPage< Value >( name: string, create: () => Value, view: Window = window ) {
	const shared = view as unknown as Record< symbol, Value >;
	return ( shared[ Symbol.for( `wp-block-refresh/${ name }` ) ] ??= create() );
}
