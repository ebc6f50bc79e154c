/** Decides whether the modules of an update can be swapped, and whether it is complete. */
import { because, type Cause } from '../../../src/shared/causes';
import {
	allRoots,
	dependenciesOf,
	walkInColdOrder,
	type Module,
	type Version,
} from '../history/modules';
import { hasMissedRun } from '../registries/hook-runs';
import { actions, filters } from '../registries/hooks';
import type { ItemsByList } from './commit';

/** What one update does to one module. */
export interface Swap {
	module: Module;
	outgoing: Version | undefined;
	/** An earlier update had already taken the outgoing version out. */
	wasRetired: boolean;
	/** More than one when the update takes several passes. */
	incoming: Version[];
	isOnlySideEffects: boolean;
	startedAt: number;
}

export interface ReloadReason {
	file: string;
	cause: Cause;
}

const LATE_CALL_MARGIN = 250;
const LATE_CALL_LIMIT = 2000;

const leadsToRegistrations = ( version: Version | undefined ): boolean =>
	!! version &&
	[ version.module, ...dependenciesOf( version ) ].some( ( it ) => it.hasRegistered );

/**
 * Returns the label of an item that this version registered and other code has replaced with a copy.
 * A hot update would not change that copy.
 */
function findOverriddenItem( version: Version ): string | undefined {
	const changes = [ ...version.registrations ].flatMap( ( it ) => it.changes );
	const overridden = changes.find(
		( change ) =>
			change.item &&
			change.list.registry.isMounted &&
			change.list.registry.onDuplicate( change.item ) === 'refuse' &&
			! changes.includes( change.list.findOverride( change ) ?? change )
	);
	return overridden?.list.registry.label( overridden.item!, overridden.list.scope );
}

/** The first thing that the stores got from a module, and that a page load would now not give them. */
function findDroppedDispatch( { live, dispatches }: Module ): Cause | undefined {
	const dropped = dispatches[ live && ! live.isRetired ? live.dispatchCount : 0 ];
	return dropped && because( 'droppedDispatch', dropped.action, dropped.store );
}

/**
 * The old version's listeners and timers are gone. If the new one has started fewer, the edit may have
 * deleted one. But a flag may also have told a helper that it is still there.
 */
function findMissingEffect( outgoing?: Version, latest?: Version ): Cause | undefined {
	const left = new Map( latest?.started );
	for ( const { name } of outgoing?.effects ?? [] ) {
		if ( name && left.set( name, ( left.get( name ) ?? 0 ) - 1 ).get( name )! < 0 ) {
			return because( 'fewerEffects', name );
		}
	}
	return undefined;
}

/** A hook whose handlers this module has changed too late. */
function findMissedHook(
	{ outgoing, incoming }: Swap,
	before: ItemsByList,
	kept: () => Version[]
) {
	const lists = [ outgoing, incoming.at( -1 ) ]
		.flatMap( ( version ) => [ ...( version?.registrations ?? [] ) ] )
		.flatMap( ( { changes } ) => changes.map( ( { list } ) => list ) )
		.filter( ( { registry } ) => registry === filters || registry === actions );
	const missed = [ ...new Set( lists ) ].find( ( list ) => {
		const { registry, scope, items } = list;
		const old = before.get( list ) ?? [];
		const isAsBefore =
			old.length === items.length &&
			old.every( ( item, index ) => registry.isEquivalent!( item, items[ index ] ) );
		return (
			! isAsBefore &&
			hasMissedRun( registry === filters ? 'filters' : 'actions', scope, kept() )
		);
	} );
	return missed && because( 'missedHook', missed.scope );
}

function findCause( { module, outgoing, incoming, isOnlySideEffects }: Swap ): Cause | undefined {
	const latest = incoming.at( -1 );
	if ( latest?.isReplacement && latest.reloadCause ) {
		return latest.reloadCause;
	}
	const dropped = findDroppedDispatch( module );
	if ( dropped ) {
		return dropped;
	}
	if (
		isOnlySideEffects &&
		! leadsToRegistrations( outgoing ) &&
		! leadsToRegistrations( latest )
	) {
		return because( 'onlySideEffects' );
	}
	const overridden = latest?.isReplacement && findOverriddenItem( latest );
	return overridden ? because( 'overridden', overridden ) : findMissingEffect( outgoing, latest );
}

export function findReloadReason( swaps: Swap[], before: ItemsByList ): ReloadReason | undefined {
	let keptVersions: Version[] | undefined;
	const kept = () => {
		const incoming = new Set( swaps.flatMap( ( it ) => it.incoming ) );
		return ( keptVersions ??= [ ...walkInColdOrder().versions ].filter(
			( it ) => ! incoming.has( it )
		) );
	};
	for ( const swap of swaps ) {
		const cause = findCause( swap ) ?? findMissedHook( swap, before, kept );
		if ( cause ) {
			return { file: swap.module.live!.file, cause };
		}
	}
	return undefined;
}

/**
 * A block that a timer or a promise registers would unmount if the update ended without it. So the
 * update waits for it, about as long as the outgoing version took.
 *
 * @return Milliseconds.
 */
export function timeLeftForLateCalls( swaps: Swap[] ): number {
	let deadline = 0;
	for ( const { module, outgoing, incoming, startedAt } of swaps ) {
		// An entry that does not run again has left the build, whereas `import()` takes a moment.
		const awaitsImport =
			! incoming.length && allRoots().some( ( it ) => it.module === module && ! it.script );
		for ( const { phase, changes, delay } of outgoing?.registrations ?? [] ) {
			const isMissing = changes.some(
				( { list, item, name } ) => item && list.registry.isMounted && ! list.find( name )
			);
			if ( isMissing && ( phase === 'late' || awaitsImport ) ) {
				const wait = Math.min( delay + LATE_CALL_MARGIN, LATE_CALL_LIMIT );
				deadline = Math.max( deadline, startedAt + wait );
			}
		}
	}
	return deadline - performance.now();
}

/**
 * When a promise calls a helper, no module is running, so the helper becomes the owner of calls
 * that may really be an importer's. Running the helper again with its importers undoes them
 * whoever they belong to.
 */
export function rerunHelpersOf( modules: Module[] ): void {
	const candidates = new Set(
		modules.flatMap( ( { live } ) => ( live ? [ ...dependenciesOf( live ) ] : [] ) )
	);
	for ( const { id, bundle, live } of candidates ) {
		const holdsCallsOfOthers = [ ...live!.registrations ].some( ( it ) => it.hasAssumedOwner );
		if ( holdsCallsOfOthers && ! live!.isRetired ) {
			bundle.host.rerun( id );
		}
	}
}
