import { createGraph } from './tracking/graph';
import type { Graph, Host } from './host';
import { prepareForReloads } from './reload';
import { prepareToFollowServer } from './server-state';
import { prepareToCheckSite } from './site-check';

// Two plugins change the same registries, so one core has to order the registrations of both.
const SHARED_CORE = Symbol.for( 'wp-block-refresh/core/2' );

export function connect( host: Host ): Graph {
	const page = globalThis as { [ SHARED_CORE ]?: typeof createGraph };
	if ( ! page[ SHARED_CORE ] ) {
		page[ SHARED_CORE ] = createGraph;
		prepareForReloads();
		prepareToFollowServer();
		prepareToCheckSite();
	}
	return page[ SHARED_CORE ]( host );
}
