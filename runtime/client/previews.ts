// `ServerSideRender` asks the server again when its query changes, and keeps the old markup on
// screen meanwhile. So a preview is refreshed by a counter in that query, with nothing remounted.
import { isEditorReady } from '../wordpress/internals';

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
		useSyncExternalStore(
			subscribe: ( listener: () => void ) => () => void,
			read: () => number
		): number;
	};
}

const listeners = new Set< () => void >();
const revisionByBlock = new Map< string | undefined, number >();
let isInstalled = false;

/** Renders one block's server-side previews again, or with no name those of every block. */
export function refreshPreviews( block?: string ): void {
	revisionByBlock.set( block, Date.now() );
	listeners.forEach( ( listener ) => listener() );
}

function subscribe( listener: () => void ) {
	listeners.add( listener );
	return () => void listeners.delete( listener );
}

/** Call this before the project's code reads `wp.serverSideRender`. It waits for that to exist. */
export function makePreviewsRefreshable(): void {
	const { wp } = window as { wp?: WordPress };
	if ( isInstalled || typeof wp?.serverSideRender !== 'function' ) {
		return;
	}
	isInstalled = true;

	const { serverSideRender: Original, element } = wp;
	const { useServerSideRender } = Original;

	function useRevised( request: Request ): Request {
		const revision = element.useSyncExternalStore( subscribe, () =>
			Math.max(
				revisionByBlock.get( request.block ) ?? 0,
				revisionByBlock.get( undefined ) ?? 0
			)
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
		// The editor renders blocks that have no script through the original object. A mounted one
		// would break on getting another hook.
		if ( ! isEditorReady() ) {
			Reflect.set( Original, 'useServerSideRender', Refreshable.useServerSideRender );
		}
	}
	wp.serverSideRender = Refreshable;
}
