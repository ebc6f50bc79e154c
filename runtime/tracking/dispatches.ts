/**
 * Notes the actions that a module dispatches to any store while it is evaluated. They cannot be
 * undone, so a new version may repeat them and add to them, and anything else reloads the page.
 */
import type { Dispatch, Module } from '../history/modules';
import { cloneData, isEqual } from '../shared/values';
import { currentContext } from '../update/context';
import { openUpdate } from '../update/update';
import type { AnyFunction } from '../wordpress';
import { dataStores, type StoreInstance } from '../wordpress/internals';

/** These stores are registries, whose changes are seen and replayed. */
const REGISTRY_STORES = /^core\/(blocks|rich-text)$/;
/** These leave nothing behind: they move the selection, or keep the books of resolvers. */
const PASSING_ACTIONS =
	/^(selectBlock|clearSelectedBlock|(start|finish|fail|invalidate)Resolution.*)$/;

const watched = new WeakSet< StoreInstance >();
/** For each store's name, the update that last brought a new instance of it. */
const replacedIn = new Map< string, object | undefined >();
/** The stores that hand-written dispose handlers have dispatched to in this update. */
const cleanedByHand = new Set< string >();
let isDisposing = false;
let isInAction = false;

function call( run: () => unknown ): unknown {
	// What an action or a subscriber dispatches in turn is not the module's own doing.
	isInAction = true;
	try {
		return run();
	} finally {
		isInAction = false;
	}
}

function dispatch( store: string, action: string, args: unknown[], run: () => unknown ): unknown {
	if ( isInAction ) {
		return run();
	}
	if ( isDisposing ) {
		cleanedByHand.add( store );
	}
	const context = currentContext();
	const isNoted = ! REGISTRY_STORES.test( store ) && ! PASSING_ACTIONS.test( action );
	if ( ! context || context.phase === 'late' || ! isNoted ) {
		return call( run );
	}

	const { version } = context;
	const { dispatches } = version.module;
	const earlier = dispatches[ version.dispatchCount++ ];
	if ( earlier ) {
		// The store has this already. To dispatch it again might double it, or undo the user's change.
		if (
			earlier.store !== store ||
			earlier.action !== action ||
			! isEqual( earlier.args, args )
		) {
			version.reloadCause ??= `changes what it dispatches to ${ earlier.store } (${ earlier.action }), which cannot be undone`;
		}
		return earlier.result;
	}
	if ( openUpdate() && replacedIn.get( store ) === openUpdate() ) {
		// The old instance's state is about to take the place of the new one's.
		version.reloadCause ??= `dispatches ${ action } to ${ store } while that store is replaced by the same hot update`;
	}
	const made: Dispatch = { store, action, args: cloneData( args ) };
	dispatches.push( made );
	return ( made.result = call( run ) );
}

/** Routes the actions of each store that is new since the last call. It is cheap when none is. */
export function watchStores(): void {
	for ( const [ store, instance ] of Object.entries( dataStores() ?? {} ) ) {
		if ( watched.has( instance ) ) {
			continue;
		}
		watched.add( instance );
		replacedIn.set( store, replacedIn.has( store ) ? openUpdate() : undefined );
		const actions = ( instance.getActions() ?? {} ) as Record< string, AnyFunction >;
		for ( const [ action, original ] of Object.entries( actions ) ) {
			if ( typeof original === 'function' ) {
				// A store that is not built on Redux may have frozen its actions.
				Reflect.set( actions, action, function ( this: unknown, ...args: unknown[] ) {
					return dispatch( store, action, args, () => original.apply( this, args ) );
				} );
			}
		}
	}
}

/** On while hand-written dispose handlers run. */
export function noteDisposing( isOn: boolean ): void {
	isDisposing = isOn;
	if ( isOn ) {
		cleanedByHand.clear();
	}
}

/** A dispose handler is trusted to have taken back what these modules gave to the stores it used. */
export function forgetCleanedDispatches( modules: Module[] ): void {
	for ( const module of modules ) {
		module.dispatches = module.dispatches.filter( ( it ) => ! cleanedByHand.has( it.store ) );
	}
}
