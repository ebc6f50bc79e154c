/** What the runtime relies on in the Interactivity API, beyond its documented functions. */
import type { Fields } from '../shared/values';

const REVISION = Symbol( 'wp-block-refresh' );
let clocks = 0;

/**
 * A directive spreads its store to look a path up. So a getter there, which reads a signal, has
 * every directive of the store depend on that signal: also one that names a missing callback.
 *
 * @param store Calls WordPress's `store`.
 * @return A function that makes those directives run again.
 */
export function subscribeDirectives( root: Fields, store: ( args: unknown[] ) => unknown ) {
	const namespace = `wp-block-refresh/${ ++clocks }`;
	const { state } = store( [ namespace, { state: { revision: 0 } } ] ) as {
		state: { revision: number };
	};
	Object.defineProperty( root, REVISION, { enumerable: true, get: () => state.revision } );
	return () => void state.revision++;
}

/** WordPress 6.6 merges a getter into an existing state for good, so no update could replace it. */
export function keepingGettersReplaceable< Result >( callStore: () => Result ): Result {
	const { defineProperty } = Object;
	Object.defineProperty = ( object, key, descriptor ) =>
		defineProperty(
			object,
			key,
			descriptor.get ? { configurable: true, ...descriptor } : descriptor
		);
	try {
		return callStore();
	} finally {
		Object.defineProperty = defineProperty;
	}
}

/** The state that PHP gave a store. */
export function readInitialState( namespace: string ): unknown {
	const data = document.querySelector(
		'[id="wp-script-module-data-@wordpress/interactivity"], #wp-interactivity-data'
	);
	return JSON.parse( data?.textContent ?? '{}' ).state?.[ namespace ];
}

/** Whether a `data-wp-init` on the page names this path of a store. */
export const isRunOnInit = ( namespace: string, path: string ): boolean =>
	[ ...document.querySelectorAll( '[data-wp-interactive], [data-wp-interactive] *' ) ].some(
		( element ) =>
			[ ...element.attributes ].some(
				( { name, value } ) =>
					name.startsWith( 'data-wp-init' ) &&
					( value === `${ namespace }::${ path }` ||
						( value === path &&
							element
								.closest( '[data-wp-interactive]' )!
								.getAttribute( 'data-wp-interactive' )!
								.includes( namespace ) ) )
			)
	);
