/** Decides whether the modules of an update can be swapped, and whether it is complete. */
import { allRoots, dependenciesOf, type Module, type Version } from '../history/modules';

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
	cause: string;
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
function findDroppedDispatch( { live, dispatches }: Module ): string | undefined {
	const dropped = dispatches[ live && ! live.isRetired ? live.dispatchCount : 0 ];
	return (
		dropped &&
		`no longer dispatches ${ dropped.action } to ${ dropped.store }, which cannot be undone`
	);
}

function findCause( { module, outgoing, incoming, isOnlySideEffects }: Swap ): string | undefined {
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
		return 'exports nothing and registers nothing, so what it does cannot be undone';
	}
	const overridden = latest?.isReplacement && findOverriddenItem( latest );
	return overridden ? `registers ${ overridden }, which other code then replaces` : undefined;
}

export function findReloadReason( swaps: Swap[] ): ReloadReason | undefined {
	for ( const swap of swaps ) {
		const cause = findCause( swap );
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
