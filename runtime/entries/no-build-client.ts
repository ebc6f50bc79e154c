// All that a page loads for a project with no build. connect.php prints it at the top of each page.
import { applyChange } from '../follow/client/changes';
import { Connection } from '../follow/client/connection';
import { receiveSaves } from '../follow/client/messages';
import { makePreviewsRefreshable } from '../follow/client/previews';
import { forgetProblems } from '../follow/client/problems';
import { prepareForReloads } from '../developer/reload';
import { prepareToFollowServer } from '../follow/server-state';
import { link, rememberServerState } from '../platform/server-link';
import type { ServerMessage } from '../shared/protocol';
import { prepareToFollowSite, startFollowingSite } from '../follow/site';

const script = document.currentScript as HTMLScriptElement;
const folderUrl = new URL( '.', script.src );

/** A server that listens on every interface is reached by the name of the page's own host. */
function socketUrl(): URL {
	const url = new URL( script.dataset.socket! );
	if ( [ '0.0.0.0', '[::]' ].includes( url.hostname ) ) {
		url.hostname = location.hostname;
		url.protocol = location.protocol.replace( 'http', 'ws' );
	}
	return url;
}

const receiveSave: ( message: ServerMessage ) => void = receiveSaves(
	( message ) => connection.send( message ),
	async ( change, save ) => {
		await connection.whenSiteHas( change.stamp, save );
		await applyChange(
			change,
			{ buildUrl: folderUrl, opcacheUrl: connection.opcacheUrl },
			save
		);
	}
);

function receive( text: string ): void {
	const { event, data } = JSON.parse( text ) as { event?: string; data: ServerMessage };
	startFollowingSite();
	if ( event === 'block-refresh' ) {
		receiveSave( data );
	}
}

prepareForReloads();
rememberServerState();
prepareToFollowSite();
// A project that has a build may have brought the core, which then follows the server for all.
if ( ! link().follow ) {
	prepareToFollowServer();
}
// A script's load event comes before the next script runs, which may read `wp.serverSideRender`.
document.addEventListener( 'load', makePreviewsRefreshable, { capture: true } );

const connection = new Connection( socketUrl(), new URL( 'server.json', folderUrl ), {
	onOpen: forgetProblems,
	onMessage: receive,
} );
