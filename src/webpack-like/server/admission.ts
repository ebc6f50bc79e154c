import type { IncomingMessage } from 'node:http';
import type { Target } from '../target';
import { OPEN, queryOf, type DevServer, type Socket } from './dev-server';

/** A file sync may take this long to bring a new token to the site. */
const TOKEN_DELAY_MS = 10_000;

/** The dev server admits by host name alone, and says nothing in the terminal when it refuses. */
export function admitSite(
	server: DevServer,
	token: string,
	targets: Target[],
	admitted: () => string[]
) {
	const sockets = server.webSocketServer.implementation;
	const refused = new Set< string >();
	const tokenIsDueAt = Date.now() + TOKEN_DELAY_MS;

	sockets.prependListener( 'connection', ( socket: Socket, request: IncomingMessage ) => {
		const { origin, host } = request.headers;
		const query = queryOf( request );
		const hasToken = query.get( 'token' ) === token;
		const target = hasToken ? null : query.get( 'target' );
		// A page whose own server has stopped tries the usual port, which another project may hold.
		if ( target && ! targets.some( ( { id } ) => id === target ) ) {
			return socket.close();
		}
		if ( hasToken || admitted().includes( origin ?? '' ) ) {
			// It passes as the dev server's own page. The Host header is still checked.
			request.headers.origin = `http://${ host }`;
		}
		if ( target && Date.now() < tokenIsDueAt ) {
			return;
		}
		// By then the dev server's own listener has decided.
		queueMicrotask( () => {
			if ( socket.readyState !== OPEN && origin && ! refused.has( origin ) ) {
				refused.add( origin );
				server.logger.warn( refusal( origin, request.headers.origin !== origin && host ) );
			}
		} );
	} );
}

function refusal( origin: string, badHost?: string | false ): string {
	const quote = ( text: string ) => JSON.stringify( text ).replaceAll( '"', "'" );
	const fix = badHost
		? `It connects as ${ quote( badHost ) }: add that name to devServer.allowedHosts`
		: `If that is your site, write withBlockRefresh( config, { site: ${ quote( origin ) } } )`;
	return `[block-refresh] Refused a page from ${ quote( origin ) }. ${ fix } in webpack.config.js.`;
}
