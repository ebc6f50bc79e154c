// Hands the sockets of webpack's or Rspack's dev server to the page server.
import type { IncomingMessage } from 'node:http';
import type { PageServer } from '../../../server';
import { greetingIn, OPEN, type Socket } from '../../../server/pages';
import type { Target } from '../target';
import type { DevServer } from './dev-server';

/** A file sync may take this long to bring a new token to the site. */
const TOKEN_DELAY_MS = 10_000;

const queryOf = ( request: IncomingMessage ) =>
	new URLSearchParams( request.url?.split( '?' )[ 1 ] );

/** The host names that the user has given the dev server. */
function hostsOf( { allowedHosts, host, client }: DevServer[ 'options' ] ): string[] {
	const url = client?.webSocketURL;
	const named = typeof url === 'object' ? ( url.hostname ?? [] ) : [];
	return [ allowedHosts ?? [], host ?? [], named ]
		.flat()
		.filter( ( name ) => ! [ 'auto', '0.0.0.0', '::' ].includes( name ) );
}

/**
 * The dev server has no hook for admitting a page. It goes by host name alone, lets in any bare IP
 * address and `file:` origin, and refuses in silence. So we decide first, and then show it an Origin
 * header for which it comes to the same answer. It still checks the Host header.
 *
 * @param sites The origins that the user has named, which an edit to `assets.json` can change.
 */
export function connectSockets(
	devServer: DevServer,
	{ admission, pages, log }: PageServer,
	{ targets, sites }: { targets: Target[]; sites(): string[] }
): void {
	const tokenIsDueAt = Date.now() + TOKEN_DELAY_MS;
	const hosts = hostsOf( devServer.options );

	function onConnection( socket: Socket, request: IncomingMessage ) {
		const { origin, host } = request.headers;
		const query = queryOf( request );
		const token = query.get( 'token' );
		const target = token === admission.token ? null : query.get( 'target' );
		// A page whose own server has stopped tries the usual port, which another project may hold.
		if ( target && ! targets.some( ( { id } ) => id === target ) ) {
			return socket.close();
		}
		const rules = { sites: sites(), hosts, admitsLoopback: true };
		const isAdmitted = admission.admits( { origin, token }, rules );
		request.headers.origin = isAdmitted ? `http://${ host }` : undefined;
		// The page may have loaded the build that is about to end. The dev server would name the one
		// before, and the page would wait for an update that leads there.
		if ( log.isBuilding ) {
			devServer.stats = devServer.currentHash = undefined;
		}

		// By then the dev server's own listener has closed the socket, if it is going to.
		queueMicrotask( () => {
			if ( isAdmitted && socket.readyState === OPEN ) {
				return pages.join( socket, greetingIn( query ) );
			}
			socket.close();
			if ( origin && ! ( target && Date.now() < tokenIsDueAt ) ) {
				admission.explainRefusal( origin, refusal( origin, isAdmitted && host ) );
			}
		} );
	}
	devServer.webSocketServer.implementation.prependListener( 'connection', onConnection );
}

function refusal( origin: string, badHost?: string | false ): string {
	const quote = ( text: string ) => JSON.stringify( text ).replaceAll( '"', "'" );
	const fix = badHost
		? `It connects as ${ quote( badHost ) }: add that name to devServer.allowedHosts`
		: `If that is your site, write withBlockRefresh( config, { site: ${ quote( origin ) } } )`;
	return `Refused a page from ${ quote( origin ) }. ${ fix } in webpack.config.js.`;
}
