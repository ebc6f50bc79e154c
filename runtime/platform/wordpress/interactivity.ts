/** What the runtime relies on in the Interactivity API, beyond its documented functions. */
import type { Fields } from '../../shared/values';
import { readServerData } from './islands';

const REVISION = Symbol( 'wp-block-refresh' );
let clocks = 0;

/** The values of the directives on the page that have this name and that use this store. */
function pathsUsedBy( directive: string, namespace: string ): string[] {
	const elements = document.querySelectorAll( '[data-wp-interactive], [data-wp-interactive] *' );
	return [ ...elements ].flatMap( ( element ) => {
		const island = element.closest( '[data-wp-interactive]' )!;
		const isInStore = island.getAttribute( 'data-wp-interactive' )!.includes( namespace );
		return [ ...element.attributes ]
			.filter( ( { name } ) => name.startsWith( directive ) )
			.flatMap( ( { value } ) => {
				const [ path, named ] = value.split( '::' ).reverse();
				return ( named ? named === namespace : isInStore ) ? path : [];
			} );
	} );
}

export interface Directives {
	/** Makes every directive that uses the store run again. */
	refresh(): void;
	/** False if directives have run without reading the getter, so that `refresh` would miss them. */
	canRefresh(): boolean;
}

/**
 * The API has no way to run a directive again after its callback was replaced. But a directive
 * spreads its store to look up a path. So a getter on the store, which reads a signal, makes every
 * directive depend on that signal, even one that names a callback that does not exist yet.
 *
 * @param store Calls WordPress's `store`.
 */
export function subscribeDirectives(
	namespace: string,
	root: Fields,
	store: ( args: unknown[] ) => unknown
): Directives {
	const { state } = store( [ `wp-block-refresh/${ ++clocks }`, { state: { revision: 0 } } ] ) as {
		state: { revision: number };
	};
	let wasRead = false;
	const get = () => ( ( wasRead = true ), state.revision );
	Object.defineProperty( root, REVISION, { enumerable: true, get } );
	return {
		refresh: () => void state.revision++,
		canRefresh: () => wasRead || ! pathsUsedBy( 'data-wp-watch', namespace ).length,
	};
}

/**
 * When WordPress 6.6 merges a getter into an existing state, it defines a property that is not
 * configurable, which no update could replace. This makes such properties configurable while
 * `store()` runs.
 */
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
export const readInitialState = ( namespace: string ): unknown =>
	readServerData( document ).state?.[ namespace ];

/** Whether the API's data names this store where `readInitialState` does not look. */
export function hasMovedInitialState( namespace: string ): boolean {
	const tags = document.querySelectorAll(
		'script[type="application/json"][id*="interactivity"]'
	);
	const key = `${ JSON.stringify( namespace ) }:`;
	const { state, config } = readServerData( document );
	return (
		! state?.[ namespace ] &&
		! JSON.stringify( config ?? {} ).includes( key ) &&
		[ ...tags ].some( ( { textContent } ) =>
			textContent.replaceAll( '\\/', '/' ).includes( key )
		)
	);
}

/** Whether a `data-wp-init` on the page names this path of a store. */
export const isRunOnInit = ( namespace: string, path: string ): boolean =>
	pathsUsedBy( 'data-wp-init', namespace ).includes( path );
