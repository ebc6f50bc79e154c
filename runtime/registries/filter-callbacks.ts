/** Wrappers for the two kinds of filter whose effect would outlive the filter. */
import { linkComponents } from '../react/fast-refresh';
import { cloneData } from '../shared/values';
import type { AnyFunction } from '../wordpress';

const originalByWrapper = new WeakMap< AnyFunction, AnyFunction >();
const resultsByWrapper = new WeakMap< AnyFunction, Map< unknown, unknown[] > >();

// `withFilters` applies a filter a few times. Code that does so on every render is not followed.
const MAX_RESULTS = 32;

export const originalOf = ( callback: AnyFunction ): AnyFunction =>
	originalByWrapper.get( callback ) ?? callback;

/** Many block type filters mutate their input, which WordPress shares with the original settings. */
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
