import { createGraph } from '../swap/tracking/graph';
import { prepareToFollowContent } from '../swap/editor/content';
import type { Graph, Host } from '../shared/host';
import { reportUnsupported } from '../developer/notices/unsupported';
import { prepareForReloads } from '../developer/reload';
import { prepareToFollowServer } from '../follow/server-state';
import { prepareToCheckSite } from '../follow/site-check';
import { link } from '../platform/server-link';
import { findMissingInternals } from '../platform/wordpress/requirements';
import { findFrameMaker } from '../platform/wordpress/screen';

// Each plugin bundles its own copy of the runtime. They all change the same registries, so the copy
// that loads first (the "core") records and orders the registrations of all of them.
const SHARED_CORE = Symbol.for( 'wp-block-refresh/core/3' );

/** Checks once, after the page's scripts have run, that WordPress has all that the runtime needs. */
function checkWordPress(): void {
	const check = () =>
		reportUnsupported( 'WordPress', [
			...findMissingInternals(),
			...( link().loaded?.unreadable ?? [] ).map( ( it ) => `the ${ it } that PHP prints` ),
		] );
	if ( document.readyState === 'loading' ) {
		document.addEventListener( 'DOMContentLoaded', () => setTimeout( check ) );
	} else {
		setTimeout( check );
	}
}

export function connect( host: Host ): Graph {
	const page = globalThis as { [ SHARED_CORE ]?: typeof createGraph };
	if ( ! page[ SHARED_CORE ] ) {
		page[ SHARED_CORE ] = createGraph;
		prepareForReloads();
		prepareToFollowServer();
		prepareToFollowContent();
		prepareToCheckSite();
		// The canvas has the same WordPress as the editor around it.
		if ( ! findFrameMaker() ) {
			checkWordPress();
		}
	}
	return page[ SHARED_CORE ]( host );
}
