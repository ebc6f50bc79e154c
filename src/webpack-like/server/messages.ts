import type { IncomingMessage } from 'node:http';
import type { ChangeLog, LoggedChange } from '../output/changes';
import { queryOf, type DevServer, type Socket } from './dev-server';

export function sendChanges( server: DevServer, log: ChangeLog ) {
	log.setMaxListeners( 0 );
	server.webSocketServer.implementation.on(
		'connection',
		( socket: Socket, request: IncomingMessage ) => {
			const query = queryOf( request );
			const send = ( { change, build }: LoggedChange ) => {
				if ( ! build || build === query.get( 'build' ) ) {
					// It skips a socket that it has refused.
					server.sendMessage( [ socket ], 'block-refresh', change );
				}
			};
			log.inTheLast( Number( query.get( 'missed' ) ) ).forEach( send );
			log.on( 'change', send );
			socket.on( 'close', () => log.off( 'change', send ) );
		}
	);
}
