/**
 * The tracker, which transformed code calls. It wraps each tracked function in the code that
 * records its calls.
 */
import { acceptChanges, attributeChanges, currentContext } from '../update/context';
import { watchStores } from './dispatches';
import { effects } from './effects';
import type { Tracker } from '../host';
import type { Version } from '../history/modules';
import { register } from './registration';
import { apis } from '../registries';
import type { AnyFunction } from '../wordpress';

const originalByTracked = new WeakMap< AnyFunction, AnyFunction >();
let isIgnoringCalls = false;

export function ignoreCalls( isOn: boolean ): void {
	isIgnoringCalls = isOn;
}

function createTracked( holder: Version, name: string, original: AnyFunction ): AnyFunction {
	function tracked( this: unknown, ...args: unknown[] ): unknown {
		if ( isIgnoringCalls && apis[ name ] ) {
			return undefined;
		}
		const call = ( given: unknown[] ) => original.apply( this, given );
		const context = currentContext();
		attributeChanges();
		try {
			return apis[ name ]
				? register( apis[ name ], { args, call, context, holder } )
				: effects[ name ]( { args, call, context, holder, receiver: this } );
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

	function trackOn< Value >( name: string, object: Value ): Value {
		if ( object === null || object === undefined ) {
			return object;
		}
		const get = ( _: object, key: PropertyKey ) => {
			const method = track( name, ( object as Record< PropertyKey, unknown > )[ key ] );
			return typeof method === 'function' ? method.bind( object ) : method;
		};
		return new Proxy( {}, { get } ) as Value;
	}

	return {
		track,
		trackOn,
		reloadOnEdit() {
			holder.reloadCause = 'asks for it with "@block-refresh reload"';
		},
	};
}
