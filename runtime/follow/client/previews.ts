// `ServerSideRender` has no way to refresh it: https://github.com/WordPress/gutenberg/issues/50618
// But it fetches its markup again when its query changes, and shows the old markup meanwhile. So it
// is wrapped in a component that adds a revision to that query, and nothing is remounted.
import { reportUnsupported } from '../../developer/notices/unsupported';
import { isEditorReady } from '../../platform/wordpress/internals';

interface Request {
	block: string;
	urlQueryArgs?: object;
}

type Preview = ( request: Request ) => unknown;

interface ServerSideRender extends Preview {
	default?: Preview;
	ServerSideRender?: Preview;
	useServerSideRender?: Preview;
}

interface WordPress {
	serverSideRender?: ServerSideRender;
	element: {
		createElement( type: Preview, props: Request ): unknown;
		useCallback< Callback >( callback: Callback, dependencies: unknown[] ): Callback;
		useSyncExternalStore(
			subscribe: ( listener: () => void ) => () => void,
			read: () => number
		): number;
	};
}

/** Maps the listener of each mounted preview to the name of its block. */
const listeners = new Map< () => void, string >();
const revisionByBlock = new Map< string | undefined, number >();
let isInstalled = false;

/**
 * Renders one block's server-side previews again, or those of every block if no name is given.
 *
 * @return Whether the page has any such preview.
 */
export function refreshPreviews( block?: string ): boolean {
	revisionByBlock.set( block, Date.now() );
	const affected = [ ...listeners ].filter( ( [ , name ] ) => ! block || name === block );
	affected.forEach( ( [ listener ] ) => listener() );
	return affected.length > 0;
}

function subscribe( block: string, listener: () => void ) {
	listeners.set( listener, block );
	return () => void listeners.delete( listener );
}

/**
 * Call this before the project's code reads `wp.serverSideRender`. It does nothing until that
 * global exists, so call it again later.
 */
export function makePreviewsRefreshable(): void {
	const { wp } = window as { wp?: WordPress };
	if ( isInstalled || typeof wp?.serverSideRender !== 'function' ) {
		return;
	}
	isInstalled = true;

	const { serverSideRender: Original, element } = wp;
	const { useServerSideRender } = Original;

	function useRevised( request: Request ): Request {
		const { block } = request;
		const subscribeToBlock = element.useCallback(
			( listener: () => void ) => subscribe( block, listener ),
			[ block ]
		);
		const revision = element.useSyncExternalStore( subscribeToBlock, () =>
			Math.max( revisionByBlock.get( block ) ?? 0, revisionByBlock.get( undefined ) ?? 0 )
		);
		// The revision is in the key, so that two projects' wrappers never overwrite each other's.
		const urlQueryArgs = { ...request.urlQueryArgs, [ `block-refresh-${ revision }` ]: 1 };
		return revision ? { ...request, urlQueryArgs } : request;
	}

	const Refreshable: ServerSideRender = ( props ) =>
		element.createElement( Original, useRevised( props ) );
	Object.assign( Refreshable, Original );
	for ( const alias of [ 'default', 'ServerSideRender' ] as const ) {
		Refreshable[ alias ] &&= Refreshable;
	}
	if ( useServerSideRender ) {
		Refreshable.useServerSideRender = ( request ) =>
			useServerSideRender( useRevised( request ) );
		// The editor renders blocks that have no script with the hook on the original object, so
		// that is replaced too. This is safe only before the editor has mounted, because React does
		// not let a component's hooks change.
		const hook = Refreshable.useServerSideRender;
		if ( ! isEditorReady() && ! Reflect.set( Original, 'useServerSideRender', hook ) ) {
			reportUnsupported( 'WordPress', [ 'a replaceable useServerSideRender' ] );
		}
	}
	wp.serverSideRender = Refreshable;
}
