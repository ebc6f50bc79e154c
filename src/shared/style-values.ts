// The values in a `theme.json`, a style variation or the user's Global Styles, which share one shape.

export interface Styles {
	settings?: unknown;
	styles?: unknown;
}

/** The keys that lead to a value. A list, such as a palette, is one value, as WordPress replaces it whole. */
export type StylePath = string[];

const isBranch = ( value: unknown ): value is Record< string, unknown > =>
	typeof value === 'object' && value !== null && ! Array.isArray( value );

export const valueAt = ( root: unknown, path: StylePath ): unknown =>
	path.reduce( ( it, key ) => ( isBranch( it ) ? it[ key ] : undefined ), root );

function pathsBelow( value: unknown, path: StylePath ): StylePath[] {
	if ( isBranch( value ) ) {
		return Object.keys( value ).flatMap( ( key ) =>
			pathsBelow( value[ key ], [ ...path, key ] )
		);
	}
	// PHP prints an empty object as an empty list.
	const isEmpty =
		value === undefined || value === null || ( Array.isArray( value ) && ! value.length );
	return isEmpty ? [] : [ path ];
}

export const pathsIn = ( { settings, styles }: Styles ): StylePath[] =>
	pathsBelow( { settings, styles }, [] );

const inAnyOrder = ( value: unknown ) =>
	JSON.stringify( value, ( _, it ) =>
		isBranch( it )
			? Object.fromEntries(
					Object.entries( it ).sort( ( [ a ], [ b ] ) => ( a < b ? -1 : 1 ) )
				)
			: it
	);

export const isSameAt = ( a: Styles, b: Styles, path: StylePath ): boolean =>
	inAnyOrder( valueAt( a, path ) ) === inAnyOrder( valueAt( b, path ) );

/** Those that only `before` has come first. */
export function differingPaths( before: Styles, after: Styles ): StylePath[] {
	const kept = pathsIn( after );
	const names = new Set( kept.map( String ) );
	const gone = pathsIn( before ).filter( ( path ) => ! names.has( String( path ) ) );
	return [ ...gone, ...kept.filter( ( path ) => ! isSameAt( before, after, path ) ) ];
}

/** Returns a copy. With no value it removes that one, and any object that is then empty. */
export function withValueAt( root: unknown, [ key, ...rest ]: StylePath, value: unknown ): unknown {
	if ( key === undefined ) {
		return value;
	}
	const branch = isBranch( root ) ? root : {};
	const entries = Object.entries( {
		...branch,
		[ key ]: withValueAt( branch[ key ], rest, value ),
	} ).filter( ( [ , it ] ) => it !== undefined );
	return entries.length ? Object.fromEntries( entries ) : undefined;
}
