/** The tracked functions that change no registry. They add listeners, or run code later. */
import { runInContext, type Context } from '../update/context';
import { markActive } from '../history/replay';
import { isLive, type Bundle, type Effect, type Phase, type Version } from '../history/modules';
import { store } from './interactivity';
import { createRoot, render } from './react-roots';
import type { TrackedCall } from './registration';
import { openUpdate } from '../update/update';
import type { AnyFunction } from '../wordpress';

type EffectCall = TrackedCall & { receiver: unknown };

/** @return A function that forgets the effect. */
function addEffect( owner: Version, effect: Effect ): () => void {
	owner.effects.add( effect );
	markActive( owner );
	return () => void owner.effects.delete( effect );
}

/** Wraps a callback so that its tracked calls belong to the module that is running now. */
function bindToOwner( context: Context, phase: Phase, callback: AnyFunction ): AnyFunction {
	const { version, importsBefore = version.imports.length } = context;
	return function ( this: unknown, ...args ) {
		return runInContext( { version, phase, importsBefore }, () =>
			callback.apply( this, args )
		);
	};
}

/**
 * The page's load events have long since fired, so during a hot update their callbacks are called
 * once all the new modules have run.
 */
function whenLoaded( context: Context, callback: AnyFunction, event?: Event ): void {
	const update = openUpdate();
	if ( update ) {
		update.afterEvaluation( context.version, () => callback( event ) );
	} else {
		queueMicrotask( () => isLive( context.version ) && callback( event ) );
	}
}

/**
 * Whether this code would be running before `DOMContentLoaded` in a production build. Vite serves
 * ES modules, which run later than classic scripts.
 */
export function isLoading( { host }: Bundle ): boolean {
	if ( ! host.runsAfterParsing ) {
		return document.readyState === 'loading';
	}
	const [ load ] = performance.getEntriesByType( 'navigation' ) as PerformanceNavigationTiming[];
	return document.readyState !== 'complete' && ! load?.domContentLoadedEventStart;
}

function domReady( { args, call, context }: EffectCall ): unknown {
	const [ callback ] = args;
	if ( context?.phase !== 'evaluation' || typeof callback !== 'function' ) {
		return call( args );
	}
	const { isUpdate, module } = context.version;
	const isDeferred = isUpdate ? module.bundle.runsBeforeReady : isLoading( module.bundle );
	const bound = bindToOwner(
		context,
		isDeferred ? 'ready' : 'evaluation',
		callback as AnyFunction
	);
	if ( isUpdate && isDeferred ) {
		return whenLoaded( context, bound );
	}
	// Under Vite the page has already been parsed, so `domReady` would call back at once, before
	// the editor has started.
	return isDeferred && document.readyState !== 'loading'
		? document.addEventListener( 'DOMContentLoaded', bound )
		: call( [ bound ] );
}

function addEventListener( { args, call, context, receiver }: EffectCall ): unknown {
	if ( ! context ) {
		return call( args );
	}
	const [ type, listener, options ] = args as [ string, AnyFunction, AddEventListenerOptions ];
	if ( ( type === 'DOMContentLoaded' || type === 'load' ) && typeof listener === 'function' ) {
		const bound = bindToOwner( context, type === 'load' ? 'late' : 'ready', listener );
		return context.version.isUpdate
			? whenLoaded( context, bound, new Event( type ) )
			: call( [ type, bound, options ] );
	}
	const target = ( receiver ?? window ) as EventTarget;
	addEffect( context.version, {
		setActive: ( isActive ) =>
			target[ isActive ? 'addEventListener' : 'removeEventListener' ](
				type,
				listener,
				options
			),
	} );
	return call( args );
}

const timer =
	( { repeats }: { repeats: boolean } ) =>
	( { args, call, context }: EffectCall ): unknown => {
		const [ callback, ...rest ] = args;
		if ( ! context || typeof callback !== 'function' ) {
			return call( args );
		}
		const bound = bindToOwner( context, 'late', callback as AnyFunction );
		let isActive = true;
		const fire = ( ...given: unknown[] ) => {
			if ( ! repeats ) {
				forget();
			}
			// An inactive module may only be postponed: its update was rolled back because another
			// module failed, and the next update will include it. An interval can skip a turn, but
			// a timeout fires only once. So it runs, and its registrations are recorded for that
			// next update.
			return ( isActive || ! repeats ) && bound( ...given );
		};
		const id = call( [ fire, ...rest ] ) as number;
		const forget = addEffect( context.version, {
			setActive: ( value ) => ( isActive = value ),
			dispose: () => clearTimeout( id ),
		} );
		return id;
	};

function subscribe( { args, call, context, holder }: EffectCall ): unknown {
	const owner = context?.version ?? holder;
	const [ listener, ...rest ] = args as [ AnyFunction, ...unknown[] ];
	if ( owner.isRetired ) {
		return () => {};
	}
	let isActive = true;
	const unsubscribe = call( [ () => isActive && listener(), ...rest ] ) as () => void;
	const forget = addEffect( owner, {
		setActive: ( value ) => ( isActive = value ),
		dispose: unsubscribe,
	} );
	owner.module.hasRegistered = true;
	return () => {
		forget();
		unsubscribe();
	};
}

export const effects: Record< string, ( call: EffectCall ) => unknown > = {
	domReady,
	addEventListener,
	setTimeout: timer( { repeats: false } ),
	setInterval: timer( { repeats: true } ),
	subscribe,
	createRoot,
	render,
	store,
};
