// Takes the place of `react-refresh/runtime`. WordPress has that script only under SCRIPT_DEBUG, and
// drops whatever depends on it otherwise. Its `react` loads it first, so no dependency is needed.

import { adviseScriptDebug } from '../hosts/script-debug';
import { refreshRuntime, type RefreshRuntime } from '../react/refresh-runtime';
import type { AnyFunction } from '../wordpress';

const delegate =
	( name: keyof RefreshRuntime, fallback: AnyFunction = () => {} ): AnyFunction =>
	( ...args ) =>
		( ( refreshRuntime()?.[ name ] as AnyFunction ) ?? fallback )( ...args );

export const register = delegate( 'register', adviseScriptDebug );
export const createSignatureFunctionForTransform = delegate(
	'createSignatureFunctionForTransform',
	() => ( type: unknown ) => type
);
// With no module a refresh boundary, updates move up to the registration, which is swapped.
export const isLikelyComponentType = delegate( 'isLikelyComponentType', () => false );
export const getFamilyByType = delegate( 'getFamilyByType' );
export const injectIntoGlobalHook = delegate( 'injectIntoGlobalHook' );
export const performReactRefresh = delegate( 'performReactRefresh' );
