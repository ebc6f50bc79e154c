import apis from '../apis.json';

export interface Api {
	name: string;
	package?: string;
	export?: string;
	/** The object that holds it. A script module has none. */
	global?: string;
	/** Unrelated code uses this name too, so the name alone says nothing. */
	common?: boolean;
}

/** A tracked function, or an object on the way to one: `window`, `wp.blocks`, a package. */
export interface Place {
	api?: Api;
	members: Map< string, Place >;
}

export const table: Api[] = apis;

export const globalObject: Place = { members: new Map() };
export const packages = new Map< string, Place >();

function ensurePlace( places: Map< string, Place >, name: string ): Place {
	const place = places.get( name ) ?? { members: new Map() };
	places.set( name, place );
	return place;
}

for ( const name of [ 'window', 'self', 'globalThis' ] ) {
	globalObject.members.set( name, globalObject );
}

for ( const api of table ) {
	if ( api.global ) {
		const keys = [ ...api.global.split( '.' ), api.name ];
		keys.reduce( ( place, key ) => ensurePlace( place.members, key ), globalObject ).api = api;
	}
	if ( api.package ) {
		const namespace = ensurePlace( packages, api.package );
		// Bundlers map a package to a global, which is then its own default export.
		namespace.members.set( 'default', namespace );
		ensurePlace( namespace.members, api.export ?? api.name ).api = api;
	}
}
