/** Gives block types the server's new definitions, and registers the blocks that have no script. */
import { nextPosition } from '../../swap/history/list';
import { listFor } from '../../swap/history/replay';
import {
	blockTypes,
	getServerDefinition,
	setServerDefinition,
} from '../../swap/registries/blocks/types';
import { rebase } from '../../shared/rebase';
import { cloneData, isEqual, type Fields } from '../../shared/values';
import { wp } from '../../platform/wordpress';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { readState, registerScriptlessBlocks } from '../../platform/wordpress/internals';

/** The block's definition in the form in which the blocks store keeps it, with no null values. */
function definitionIn( { definitions }: ServerState, name: string ): Fields | undefined {
	const entries = Object.entries( definitions[ name ] ?? {} ).filter(
		( it ) => it[ 1 ] !== null
	);
	return definitions[ name ] && { ...Object.fromEntries( entries ), name };
}

const sorted = ( definition: Fields | undefined ) =>
	Object.entries( definition ?? {} ).sort( ( [ a ], [ b ] ) => a.localeCompare( b ) );

/** A block's styles and variations are registries of their own, which name their own changes. */
const withoutLists = ( definition: Fields | undefined ) =>
	sorted( definition ).filter( ( [ key ] ) => key !== 'styles' && key !== 'variations' );

/**
 * WordPress registers a block that has no script with a copy of its definition as its settings.
 * That copy would override the new definition, so it gets the same edit.
 */
function reviseCopy( name: string, old: Fields | undefined, definition: Fields ): void {
	type State = { unprocessedBlockTypes: Record< string, Fields | undefined > };
	const settings = readState< State >( 'core/blocks' )!.unprocessedBlockTypes[ name ];
	if ( settings ) {
		const revised = rebase( settings, old, definition ) as Fields;
		// The object is edited in place, because the history recognises a registration by its
		// settings object.
		Object.keys( settings ).forEach( ( key ) => delete settings[ key ] );
		Object.assign( settings, { title: name }, revised );
	}
}

/**
 * @param suspects Blocks whose `block.json` a hot update has applied, perhaps not as PHP would.
 *
 * @return A label for each registered block whose definition has changed.
 */
export function reviseDefinitions(
	previous: ServerState,
	fresh: ServerState,
	suspects: string[]
): string[] {
	const labels: string[] = [];
	for ( const name of Object.keys( { ...previous.definitions, ...fresh.definitions } ) ) {
		const [ old, definition ] = [ previous, fresh ].map( ( it ) => definitionIn( it, name ) );
		const isUnchanged = isEqual( old, definition ) && ! suspects.includes( name );
		if ( isUnchanged ) {
			continue;
		}
		if ( isEqual( sorted( getServerDefinition( name ) ), sorted( definition ) ) ) {
			continue;
		}
		// It is cloned because WordPress's filters mutate it, after which it would never equal a
		// fetched one.
		setServerDefinition( name, cloneData( definition ) );
		const type = definition && wp().blocks!.getBlockType( name );
		const hasNewSettings = ! isEqual( withoutLists( old ), withoutLists( definition ) );
		if ( type && ( hasNewSettings || suspects.includes( name ) ) ) {
			labels.push( blockTypes.label( type, '' ) );
		}
		if ( type && previous.autoRegistered.includes( name ) ) {
			reviseCopy( name, old, definition );
		}
	}
	return labels;
}

export function reviseScriptlessBlocks( previous: ServerState, fresh: ServerState ): void {
	if ( isEqual( previous.autoRegistered, fresh.autoRegistered ) ) {
		return;
	}
	const list = listFor( blockTypes, '' );
	const added = fresh.autoRegistered.filter(
		( name ) => ! previous.autoRegistered.includes( name )
	);
	list.observe();
	registerScriptlessBlocks( added.filter( ( name ) => ! list.find( name ) ) );
	list.observe();

	const additionsOf = ( names: string[] ) =>
		names.flatMap( ( name ) => list.findForeign( 'add', name ) ?? [] );
	// On a page load, the editor registers these after core's blocks and before the Legacy Widget
	// block.
	const [ next ] = additionsOf( [ 'core/legacy-widget' ] );
	list.replaceAdditions(
		additionsOf( [ ...previous.autoRegistered, ...added ] ),
		additionsOf( fresh.autoRegistered ).map( ( { item } ) => item! ),
		next ? next.position - 0.5 : nextPosition()
	);
}

/**
 * Finds a block that PHP no longer registers, but that a script has registered with PHP's old
 * definition.
 */
export const findOrphan = ( previous: ServerState, fresh: ServerState ): string | undefined =>
	Object.keys( previous.definitions ).find(
		( name ) => ! fresh.definitions[ name ] && wp().blocks!.getBlockType( name )
	);
