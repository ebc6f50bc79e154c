/** Applies an edit to a `block.json` on top of the definition that the server made from it. */
import { because, type Cause } from '../../../../src/shared/causes';
import { getServerDefinition, setServerDefinition } from './types';
import { rebase } from '../../../shared/rebase';
import { isEqual, isPlainObject, type Fields } from '../../../shared/values';

const EDITOR_KEYS = new Set(
	(
		'name apiVersion title description icon category keywords parent ancestor allowedBlocks ' +
		'attributes providesContext usesContext selectors supports styles variations example'
	).split( ' ' )
);
const INERT_KEYS = new Set( [ '$schema', 'version', 'textdomain' ] );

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

/** @return If a key that only PHP reads has changed, a reload cause that names it. */
export function changeBlockJson( previous: unknown, next: unknown ): Cause | undefined {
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

	const definition = getServerDefinition( String( previous.name ) );
	if ( definition && ! isEqual( old.editor, edited.editor ) ) {
		setServerDefinition( String( previous.name ), undefined );
		setServerDefinition( next.name, rebase( definition, old.editor, edited.editor ) as Fields );
	}
	return serverKey ? because( 'serverKey', serverKey ) : undefined;
}
