/**
 * Records the actions that a module dispatches to any data store while it is evaluated.
 * `@wordpress/data` has no hook for that, so each store's actions are wrapped.
 *
 * An action cannot be undone. A new version of the module may dispatch the same actions, which are
 * skipped, and further ones after them. Any other difference reloads the page.
 */
import { because } from '../../../src/shared/causes';
import type { Dispatch, Module } from '../history/modules';
import { cloneData, isEqual } from '../../shared/values';
import { currentContext, unwatched } from '../update/context';
import { openUpdate } from '../update/update';
import type { AnyFunction } from '../../platform/wordpress';
import { dataStores, type StoreInstance } from '../../platform/wordpress/internals';
import { isDisposing } from './dispose-handlers';
import { leaveMark } from './effects';

/** These stores hold registries, whose changes are recorded and replayed separately. */
const REGISTRY_STORES = /^core\/(blocks|rich-text)$/;
/** These actions only record the status of resolvers. */
const PASSING_ACTIONS = /^(start|finish|fail|invalidate)Resolution/;
/**
 * Hand-written hot code clears the selection and selects blocks to make them render. An update needs
 * neither, and the user would lose the caret.
 */
const SELECTING_ACTIONS = /^(selectBlock|clearSelectedBlock)$/;

const watched = new WeakSet< StoreInstance >();
/** For each store's name, the update that last brought a new instance of it. */
const replacedIn = new Map< string, object | undefined >();
/** The stores that hand-written dispose handlers have dispatched to in this update. */
const cleanedByHand = new Set< string >();
let isInAction = false;

function call( run: () => unknown ): unknown {
	// Actions that this action or a subscriber dispatches in turn are not attributed to the module.
	isInAction = true;
	try {
		return unwatched( run );
	} finally {
		isInAction = false;
	}
}

function dispatch( store: string, action: string, args: unknown[], run: () => unknown ): unknown {
	if ( isInAction ) {
		return run();
	}
	const context = currentContext();
	if ( store === 'core/block-editor' && SELECTING_ACTIONS.test( action ) ) {
		return isDisposing() || context?.version.isUpdate ? Promise.resolve() : call( run );
	}
	const isNoted = ! REGISTRY_STORES.test( store ) && ! PASSING_ACTIONS.test( action );
	if ( isNoted && isDisposing() ) {
		cleanedByHand.add( store );
	}
	if ( ! context || ! isNoted ) {
		return call( run );
	}
	if ( context.phase === 'late' ) {
		// Such actions come in no fixed order, so they cannot be matched with the old version's.
		leaveMark( context, because( 'lateDispatch', action, store ) );
		return call( run );
	}

	const { version } = context;
	const { dispatches } = version.module;
	const earlier = dispatches[ version.dispatchCount++ ];
	if ( earlier ) {
		// An earlier version has dispatched this action. Dispatching it again might add something
		// twice, or overwrite a change by the user.
		if (
			earlier.store !== store ||
			earlier.action !== action ||
			! isEqual( earlier.args, args )
		) {
			version.reloadCause ??= because( 'changedDispatch', earlier.store, earlier.action );
		}
		return earlier.result;
	}
	if ( openUpdate() && replacedIn.get( store ) === openUpdate() ) {
		// The old store's state is about to replace the new store's, so the action's effect would
		// be lost.
		version.reloadCause ??= because( 'dispatchToNewStore', action, store );
	}
	const made: Dispatch = { store, action, args: cloneData( args ) };
	dispatches.push( made );
	return ( made.result = call( run ) );
}

/**
 * Wraps the actions of each store that has been registered since the last call. It is cheap if
 * there is none.
 */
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

/** Call it before the dispose handlers of an update run. */
export const forgetDisposeHandlers = (): void => cleanedByHand.clear();

/**
 * If a dispose handler has dispatched to a store, it is trusted to have undone these modules'
 * actions there, so they may be dispatched again.
 */
export function forgetCleanedDispatches( modules: Module[] ): void {
	for ( const module of modules ) {
		module.dispatches = module.dispatches.filter( ( it ) => ! cleanedByHand.has( it.store ) );
	}
}
