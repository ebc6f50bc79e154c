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
import { thePage } from '../shared/page';
import { whenParsed } from '../shared/waiting';

declare module '../shared/page' {
	interface Page {
		/**
		 * Each plugin bundles its own copy of the runtime. They all change the same registries, so the
		 * copy that loads first records and orders the registrations of all of them.
		 */
		core: typeof createGraph;
	}
}

/** Checks once, after the page's scripts have run, that WordPress has all that the runtime needs. */
function checkWordPress(): void {
	const check = () =>
		reportUnsupported( 'WordPress', [
			...findMissingInternals(),
			...( link().loaded?.unreadable ?? [] ).map( ( it ) => `the ${ it } that PHP prints` ),
		] );
	whenParsed( () => setTimeout( check ) );
}

export function connect( host: Host ): Graph {
	const page = thePage();
	if ( ! page.core ) {
		page.core = createGraph;
		prepareForReloads();
		prepareToFollowServer();
		prepareToFollowContent();
		prepareToCheckSite();
		// The canvas has the same WordPress as the editor around it.
		if ( ! findFrameMaker() ) {
			checkWordPress();
		}
	}
	return page.core( host );
}
