/** The last step of an update: the lists are in order, and the editor has to hear of it. */
import type { List } from '../history/list';
import { allLists, listFor, replayAll } from '../history/replay';
import { registries } from '../registries';
import type { Registry } from '../registries/registry';
import { isolate } from '../../shared/isolate';
import { isEqual, isSameSequence } from '../../shared/values';

export interface Commit {
	/** One for each item that was added, replaced or removed. */
	labels: string[];
	/** Fires the actions that the update has held back. */
	announce(): void;
}

export type ItemsByList = Map< List, object[] >;

export const readAllLists = (): ItemsByList =>
	new Map( allLists().map( ( list ) => [ list, list.items ] ) );

const differsFrom = ( items: ItemsByList ) => ( list: List ) =>
	! isSameSequence( items.get( list ) ?? [], list.items );

/**
 * Makes the lists final. An update can still be rolled back after this.
 *
 * @param rejected For a rollback, what the lists held when they were made final with the new code.
 */
export function settleLists( itemsBefore: ItemsByList, rejected = itemsBefore ): void {
	const before = ( list: List ) => itemsBefore.get( list ) ?? [];
	const changedLists = () => allLists().filter( differsFrom( itemsBefore ) );

	// An item that came back unchanged gets its old identity back. Other lists may inherit from
	// it, so they are replayed again.
	if ( changedLists().filter( ( list ) => list.keepUnchanged( before( list ) ) ).length ) {
		replayAll();
	}

	const differsIn = ( registry: Registry, scope: string ) =>
		[ itemsBefore, rejected ].some( ( it ) => differsFrom( it )( listFor( registry, scope ) ) );
	for ( const registry of registries ) {
		if ( registry.settle?.( differsIn ) ) {
			listFor( registry, '' ).observe( { isDerivedByUs: true } );
			// Deriving a block type again brings back inherited items that were removed later.
			replayAll();
		}
	}
}

export function commitLists( itemsBefore: ItemsByList ): Commit {
	const labelled: Array< [ Registry, string ] > = [];
	const announcers: Array< ( () => void ) | void > = [];
	for ( const list of allLists().filter( differsFrom( itemsBefore ) ) ) {
		const { registry, scope } = list;
		const difference = list.differenceFrom( itemsBefore.get( list ) ?? [] );
		const { isEquivalent = isEqual, looksSame = isEquivalent } = registry;
		const swapped = difference.replaced
			.filter( ( pair ) => ! looksSame( pair.before, pair.after ) )
			.map( ( pair ) => pair.after );
		for ( const item of [ ...swapped, ...difference.added ] ) {
			labelled.push( [ registry, registry.label( item, scope ) ] );
		}
		for ( const item of difference.removed ) {
			labelled.push( [ registry, `${ registry.label( item, scope ) } (removed)` ] );
		}
		announcers.push( registry.commit?.( difference, scope ) );
	}
	// A long line is cut short, and blocks are what the reader looks for.
	labelled.sort( ( [ a ], [ b ] ) => Number( !! b.isMounted ) - Number( !! a.isMounted ) );
	return {
		labels: [ ...new Set( labelled.map( ( [ , label ] ) => label ) ) ],
		announce: () => announcers.forEach( ( it ) => it && isolate( it ) ),
	};
}
