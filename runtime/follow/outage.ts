/** A site that is down, as while its container restarts, is waited for however long that takes. */
import { request } from '../shared/leaving';
import type { Step } from '../shared/save';
import { delay } from '../shared/waiting';

const PAUSE_MS = 1000;
/** What a proxy or a web server answers when nothing is behind it. */
const NO_BACKEND = [ 502, 503, 504 ];

/** It asks for the home page, since a request for the open one could repeat an action. */
const isDown = () =>
	request( '/', { method: 'HEAD', cache: 'no-store', redirect: 'manual' } ).then(
		( { status } ) => NO_BACKEND.includes( status ),
		() => true
	);

/** @return Whether the site was down. By then it answers again. */
export async function waitOutOutage( step?: Step ): Promise< boolean > {
	if ( ! ( await isDown() ) ) {
		return false;
	}
	step?.report( { status: 'waiting', text: 'Waiting for the site, which does not answer.' } );
	do {
		await delay( PAUSE_MS );
	} while ( await isDown() );
	return true;
}
