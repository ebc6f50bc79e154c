// Replaces `react-refresh/runtime`. WordPress registers that script only under SCRIPT_DEBUG, and
// otherwise silently leaves out every script that depends on it:
// https://github.com/WordPress/gutenberg/pull/38318
// WordPress's `react` already depends on it when it exists, so this only has to use the global.

import { adviseScriptDebug } from '../hosts/script-debug';
import { refreshRuntime, type RefreshRuntime } from '../platform/react/refresh-runtime';
import type { AnyFunction } from '../platform/wordpress';

const delegate =
	( name: keyof RefreshRuntime, fallback: AnyFunction = () => {} ): AnyFunction =>
	( ...args ) =>
		( ( refreshRuntime()?.[ name ] as AnyFunction ) ?? fallback )( ...args );

export const register = delegate( 'register', adviseScriptDebug );
export const createSignatureFunctionForTransform = delegate(
	'createSignatureFunctionForTransform',
	() => ( type: unknown ) => type
);
// Without Fast Refresh no module is a refresh boundary, so an update bubbles up to the module that
// registers the component.
export const isLikelyComponentType = delegate( 'isLikelyComponentType', () => false );
export const getFamilyByType = delegate( 'getFamilyByType' );
export const injectIntoGlobalHook = delegate( 'injectIntoGlobalHook' );
export const performReactRefresh = delegate( 'performReactRefresh' );
