/**
 * Wraps the callbacks of block type filters and of component filters, whose effects would otherwise
 * remain after the filter is removed.
 */
import { linkComponents } from '../../platform/react/fast-refresh';
import { cloneData } from '../../shared/values';
import type { AnyFunction } from '../../platform/wordpress';

const originalByWrapper = new WeakMap< AnyFunction, AnyFunction >();
const resultsByWrapper = new WeakMap< AnyFunction, Map< unknown, unknown[] > >();

// `withFilters` applies a filter only a few times. If other code applies it on every render, its
// results are no longer recorded.
const MAX_RESULTS = 32;

export const originalOf = ( callback: AnyFunction ): AnyFunction =>
	originalByWrapper.get( callback ) ?? callback;

/**
 * Gives a filter a copy of the settings. Many block type filters mutate their input, and WordPress
 * passes them objects from the original settings.
 */
export function isolateInput( callback: AnyFunction ): AnyFunction {
	const wrapper: AnyFunction = ( settings, ...rest ) =>
		callback( cloneData( settings ), ...rest );
	originalByWrapper.set( wrapper, callback );
	return wrapper;
}

/** Notes the components that a higher-order component has made, and from which arguments. */
export function rememberOutputs( callback: AnyFunction ): AnyFunction {
	const wrapper: AnyFunction = ( ...args ) => {
		const output = callback( ...args );
		const argsByOutput = resultsByWrapper.get( wrapper )?.set( output, args );
		if ( argsByOutput && argsByOutput.size > MAX_RESULTS ) {
			resultsByWrapper.delete( wrapper );
		}
		return output;
	};
	originalByWrapper.set( wrapper, callback );
	resultsByWrapper.set( wrapper, new Map() );
	return wrapper;
}

/** @return Whether every component that `previous` made now renders as `next` would make it. */
export function swapOutputs( previous: AnyFunction, next: AnyFunction ): boolean {
	const argsByOutput = resultsByWrapper.get( previous );
	return (
		!! argsByOutput &&
		[ ...argsByOutput ].every( ( [ output, args ] ) => {
			const nextOutput = next( ...args );
			const passesThrough = output === args[ 0 ] || nextOutput === args[ 0 ];
			return passesThrough ? output === nextOutput : linkComponents( output, nextOutput );
		} )
	);
}
