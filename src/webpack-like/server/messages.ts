import type { IncomingMessage } from 'node:http';
import { SaveLines } from '../../shared/save-lines';
import type { ChangeLog, LoggedChange } from '../output/changes';
import { OPEN, queryOf, type DevServer, type Socket } from './dev-server';

/** The bundler starts at once on what it noticed during a build. */
const NEXT_BUILD_MS = 50;

/** Tells each page what changed, and prints what the pages say that they did about it. */
export function sendChanges( server: DevServer, log: ChangeLog ) {
	const sockets = new Set< Socket >();
	const countPages = () => [ ...sockets ].filter( ( it ) => it.readyState === OPEN ).length;
	const lines = new SaveLines( console.log, countPages );
	let hasSave = false;

	log.setMaxListeners( 0 );
	log.on( 'save', () => {
		hasSave = true;
		lines.noteSave();
	} );
	log.on( 'settled', ( { hasErrors } ) => hasSave && ! hasErrors && lines.expectReports() );

	server.webSocketServer.implementation.on(
		'connection',
		( socket: Socket, request: IncomingMessage ) => {
			sockets.add( socket );
			socket.on( 'close', () => sockets.delete( socket ) );
			// A socket that the server has refused is closing, but may still deliver a message.
			socket.on(
				'message',
				( data ) => socket.readyState === OPEN && lines.hear( reportIn( data ) )
			);
			follow( server, socket, queryOf( request ), log );
		}
	);
}

function reportIn( message: unknown ): unknown {
	try {
		const { type, data } = JSON.parse( String( message ) );
		return type === 'block-refresh' ? data : undefined;
	} catch {
		return undefined;
	}
}

/** What may reload a page is held back while a build runs, so that one save is at most one reload. */
function follow( server: DevServer, socket: Socket, query: URLSearchParams, log: ChangeLog ) {
	const heldBack: LoggedChange[] = [];
	// The server skips a socket that it has refused.
	const send = ( { change }: LoggedChange ) =>
		server.sendMessage( [ socket ], 'block-refresh', change );
	const sendHeldBack = () => log.isBuilding || heldBack.splice( 0 ).forEach( send );

	// A new PHP file can set off a build before the bundler has noticed the `block.json` that names it.
	function release() {
		if ( heldBack.some( ( { change } ) => change.file.endsWith( '.php' ) ) ) {
			setTimeout( sendHeldBack, NEXT_BUILD_MS ).unref();
		} else {
			sendHeldBack();
		}
	}

	function offer( logged: LoggedChange ) {
		if ( logged.build && logged.build !== query.get( 'build' ) ) {
			return;
		}
		if ( log.isBuilding && logged.change.type !== 'style' ) {
			heldBack.push( logged );
		} else {
			send( logged );
		}
	}

	log.missed( Number( query.get( 'missed' ) ), Number( query.get( 'stamp' ) ?? NaN ) ).forEach(
		offer
	);
	log.on( 'change', offer ).on( 'settled', release );
	socket.on( 'close', () => log.off( 'change', offer ).off( 'settled', release ) );
}
