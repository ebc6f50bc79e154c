// Takes the place of `react-refresh/runtime`. WordPress has that script only under SCRIPT_DEBUG, and
// drops whatever depends on it otherwise. Its `react` loads it first, so no dependency is needed.

type Method = ( ...args: unknown[] ) => unknown;

const page = window as { ReactRefreshRuntime?: Record< string, Method > };

/** Looked up on each call: a script that needs no React may run before React has loaded. */
const delegate =
	( name: string, fallback: Method = () => {} ): Method =>
	( ...args ) =>
		( page.ReactRefreshRuntime?.[ name ] ?? fallback )( ...args );

const ADVISED = Symbol.for( 'wp-block-refresh.advised-script-debug' );

function adviseScriptDebug() {
	if ( ! ( ADVISED in window ) && 'React' in window ) {
		Object.assign( window, { [ ADVISED ]: true } );
		console.info(
			"[block-refresh] Edits will reset component state. define( 'SCRIPT_DEBUG', true ) in wp-config.php would keep it."
		);
	}
}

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
