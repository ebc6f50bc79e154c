/** Applies an edit to a `block.json` on top of the definition that the server made from it. */
import { getServerDefinition, setServerDefinition } from './types';
import { isEqual, isPlainObject, type Fields } from '../../shared/values';

const EDITOR_KEYS = new Set(
	(
		'name apiVersion title description icon category keywords parent ancestor allowedBlocks ' +
		'attributes providesContext usesContext selectors supports styles variations example'
	).split( ' ' )
);
const INERT_KEYS = new Set( [ '$schema', 'version', 'textdomain' ] );

/** Makes the edit from `previous` to `next` in `server`, keeping translations and PHP's additions. */
function rebase( server: unknown, previous: unknown, next: unknown ): unknown {
	if ( isEqual( previous, next ) ) {
		return server;
	}
	if ( Array.isArray( next ?? previous ) && Array.isArray( server ) ) {
		const old = Array.isArray( previous ) ? previous : [];
		const kept = ( ( next ?? [] ) as unknown[] ).map(
			( item ) => server[ old.findIndex( ( it ) => isEqual( it, item ) ) ] ?? item
		);
		return [ ...kept, ...server.slice( old.length ) ];
	}
	if ( isPlainObject( next ?? previous ) && isPlainObject( server ) ) {
		const [ old, edited ] = [ previous, next ].map( ( it ) =>
			isPlainObject( it ) ? it : {}
		);
		const keys = new Set( [ ...Object.keys( edited ), ...Object.keys( server ) ] );
		const entries = [ ...keys ]
			.map( ( key ) => [ key, rebase( server[ key ], old[ key ], edited[ key ] ) ] )
			.filter( ( [ , value ] ) => value !== undefined );
		return next === undefined && ! entries.length ? undefined : Object.fromEntries( entries );
	}
	return next;
}

// `variations` may also name a PHP file.
const isForEditor = ( [ key, value ]: [ string, unknown ] ) =>
	EDITOR_KEYS.has( key ) && ! ( key === 'variations' && typeof value === 'string' );

function split( metadata: Fields ): { editor: Fields; server: Fields } {
	const entries = Object.entries( metadata ).filter( ( [ key ] ) => ! INERT_KEYS.has( key ) );
	return {
		editor: Object.fromEntries( entries.filter( isForEditor ) ),
		server: Object.fromEntries( entries.filter( ( entry ) => ! isForEditor( entry ) ) ),
	};
}

/** @return Why the edit needs a reload, if it does. */
export function changeBlockJson( previous: unknown, next: unknown ): string | undefined {
	if ( ! isPlainObject( next ) || typeof next.name !== 'string' ) {
		return undefined;
	}
	const edited = split( next );
	if ( ! isPlainObject( previous ) ) {
		if ( ! getServerDefinition( next.name ) ) {
			setServerDefinition( next.name, edited.editor );
		}
		return undefined;
	}

	const old = split( previous );
	const serverKey = Object.keys( { ...old.server, ...edited.server } ).find(
		( key ) => ! isEqual( old.server[ key ], edited.server[ key ] )
	);
	if ( serverKey ) {
		return `changed "${ serverKey }", which only the server reads`;
	}

	const definition = getServerDefinition( String( previous.name ) );
	if ( definition && ! isEqual( old.editor, edited.editor ) ) {
		setServerDefinition( String( previous.name ), undefined );
		setServerDefinition( next.name, rebase( definition, old.editor, edited.editor ) as Fields );
	}
	return undefined;
}
