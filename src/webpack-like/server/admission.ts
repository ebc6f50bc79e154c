import type { IncomingMessage } from 'node:http';
import { queryOf, type DevServer, type Socket } from './dev-server';

const OPEN = 1;

/** The dev server admits by host name alone, and says nothing in the terminal when it refuses. */
export function admitSite( server: DevServer, token: string, admitted: () => string[] ) {
	const sockets = server.webSocketServer.implementation;
	const refused = new Set< string >();

	sockets.prependListener( 'connection', ( socket: Socket, request: IncomingMessage ) => {
		const { origin, host } = request.headers;
		if ( queryOf( request ).get( 'token' ) === token || admitted().includes( origin ?? '' ) ) {
			// It passes as the dev server's own page. The Host header is still checked.
			request.headers.origin = `http://${ host }`;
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
