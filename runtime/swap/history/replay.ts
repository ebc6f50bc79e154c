/** Every list of every registry on the page. */
import { List, type Change } from './list';
import { walkInColdOrder, type Version } from './modules';
import { registries } from '../registries';
import type { Registry } from '../registries/registry';

const listsByRegistry = new Map( registries.map( ( it ) => [ it, new Map< string, List >() ] ) );
const revisionByRegistry = new Map< Registry, unknown >();
const activeVersions = new Set< Version >();

export function listFor( registry: Registry, scope: string ): List {
	const lists = listsByRegistry.get( registry )!;
	if ( ! lists.has( scope ) ) {
		const parent = registry.inheritance && listFor( registry.inheritance.parent, '' );
		lists.set( scope, new List( registry, scope, parent ) );
	}
	return lists.get( scope )!;
}

/** The lists that WordPress refills when it adds this item. */
export const childListsOf = ( parent: Registry, name: string ): List[] =>
	registries
		.filter( ( it ) => it.inheritance?.parent === parent )
		.map( ( it ) => listFor( it, name ) );

/** In the order of `registries`. */
export const allLists = (): List[] =>
	[ ...listsByRegistry.values() ].flatMap( ( lists ) => [ ...lists.values() ] );

export function observeRegistry( registry: Registry, { isInUpdate = false } = {} ): void {
	if ( registry.revision() !== undefined ) {
		registry.scopes().forEach( ( scope ) => listFor( registry, scope ) );
		listsByRegistry.get( registry )!.forEach( ( list ) => list.observe( { isInUpdate } ) );
	}
}

/** The registries that have changed since the last call. */
export function findChangedRegistries(): Registry[] {
	return registries.filter( ( registry ) => {
		const [ known, revision ] = [ revisionByRegistry.get( registry ), registry.revision() ];
		revisionByRegistry.set( registry, revision );
		return revision !== known;
	} );
}

/**
 * Records that a version has listeners or timers, so that they are stopped when it is no longer
 * live.
 */
export function markActive( version: Version ): void {
	activeVersions.add( version );
}

/** Brings every list, listener and timer in line with the modules that are live now. */
export function replayAll(): void {
	const { versions, changes } = walkInColdOrder();

	const changesByList = new Map( allLists().map( ( list ) => [ list, [] as Change[] ] ) );
	changes.forEach( ( change ) => changesByList.get( change.list )!.push( change ) );
	changesByList.forEach( ( ownChanges, list ) => list.replay( ownChanges ) );

	for ( const version of activeVersions ) {
		if ( ! versions.has( version ) ) {
			activeVersions.delete( version );
			version.effects.forEach( ( effect ) => effect.setActive?.( false ) );
		}
	}
	for ( const version of versions ) {
		if ( version.effects.size && ! activeVersions.has( version ) ) {
			activeVersions.add( version );
			version.effects.forEach( ( effect ) => effect.setActive?.( true ) );
		}
	}
}
