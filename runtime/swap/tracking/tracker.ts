/**
 * The tracker, which transformed code calls. It wraps each tracked function in the code that
 * records its calls.
 */
import { because } from '../../../src/shared/causes';
import { acceptChanges, attributeChanges, currentContext, unwatched } from '../update/context';
import { watchStores } from './dispatches';
import { domReady } from './callbacks';
import { isDisposing } from './dispose-handlers';
import { subscribe } from './effects';
import { store } from './interactivity';
import { withMethodTracked } from './methods';
import { createRoot, render } from './react-roots';
import type { Tracker } from '../../shared/host';
import type { Version } from '../history/modules';
import { register, type TrackedCall } from './registration';
import { apis } from '../registries';
import type { AnyFunction } from '../../platform/wordpress';

/** The tracked functions that change no registry. */
const effects: Record< string, ( call: TrackedCall ) => unknown > = {
	domReady,
	subscribe,
	createRoot,
	render,
	store,
};

const originalByTracked = new WeakMap< AnyFunction, AnyFunction >();

function createTracked( holder: Version, name: string, original: AnyFunction ): AnyFunction {
	function tracked( this: unknown, ...args: unknown[] ): unknown {
		if ( isDisposing() && apis[ name ] ) {
			return undefined;
		}
		const call = ( given: unknown[] ) => original.apply( this, given );
		const context = currentContext();
		attributeChanges();
		try {
			const made = { args, call, context, holder };
			return unwatched( () =>
				apis[ name ] ? register( apis[ name ], made ) : effects[ name ]( made )
			);
		} finally {
			acceptChanges();
			if ( name.startsWith( 'register' ) ) {
				watchStores();
			}
		}
	}
	originalByTracked.set( tracked, original );
	return tracked;
}

export function createTracker( holder: Version ): Tracker {
	// One wrapper for each function, so that it is stable in a dependency array.
	let trackedByOriginal: WeakMap< AnyFunction, AnyFunction > | undefined;

	function track< Value >( name: string, value: Value ): Value {
		// A newer copy of the package on the same page may name an API that this one lacks.
		if ( typeof value !== 'function' || ! ( apis[ name ] || effects[ name ] ) ) {
			return value;
		}
		const original = originalByTracked.get( value as AnyFunction ) ?? ( value as AnyFunction );
		trackedByOriginal ??= new WeakMap();
		if ( ! trackedByOriginal.has( original ) ) {
			trackedByOriginal.set( original, createTracked( holder, name, original ) );
		}
		return trackedByOriginal.get( original ) as Value;
	}

	return {
		track,
		trackOn: ( name, object ) => withMethodTracked( object, ( it ) => track( name, it ) ),
		reloadOnEdit() {
			holder.reloadCause = because( 'asked' );
		},
	};
}
