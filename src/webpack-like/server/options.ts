import fs from 'node:fs';
import type { IncomingMessage, Server as HttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import type { EventEmitter } from 'node:events';
import { randomUUID } from 'node:crypto';
import type { ServerAddress } from '../../../runtime/client/protocol';
import { BROWSER_CODE, type Build } from '../target';
import type { ChangeLog, LoggedChange } from '../output/changes';
import { watchServerFiles } from './server-files';
import { addressFile } from '../compile/shared-runtime';

/** The parts of webpack-dev-server, versions 4 and 5, that are used here. */
interface DevServer {
	options: DevServerOptions;
	server: HttpServer;
	webSocketServer: { implementation: EventEmitter };
	logger: { warn( message: string ): void };
	sendMessage( clients: Socket[], type: string, data: unknown ): void;
}

interface DevServerOptions {
	host?: string;
	port?: number | string;
	client?: { webSocketURL?: string | { port?: unknown; hostname?: string } };
	devMiddleware?: object;
	setupMiddlewares?< T >( middlewares: T, server: DevServer ): T;
	onListening?( server: DevServer ): void;
}

interface Socket extends EventEmitter {
	readyState: number;
}

interface Project {
	builds: Build[];
	log: ChangeLog;
	/** The origins that the user named. */
	admitted(): string[];
}

const WP_SCRIPTS_PORT = 8887;
const OPEN = 1;

export function devServerOptions( own: DevServerOptions, project: Project ) {
	return {
		host: 'localhost',
		port: WP_SCRIPTS_PORT,
		...own,
		// WordPress serves the files.
		devMiddleware: { writeToDisk: true, ...own.devMiddleware },
		client: {
			logging: 'warn',
			// A Sass warning or another plugin's error should not cover the editor.
			overlay: { errors: true, warnings: false, runtimeErrors: false },
			...own.client,
			webSocketTransport: path.join( BROWSER_CODE, 'webpack-client.js' ),
		},
		setupMiddlewares< T >( middlewares: T, server: DevServer ): T {
			fallBackToFreePort( server );
			return own.setupMiddlewares?.( middlewares, server ) ?? middlewares;
		},
		onListening( server: DevServer ) {
			const token = randomUUID();
			admitSite( server, token, project.admitted );
			sendChanges( server, project.log );
			writeAddress( server, token, project.builds );
			const watcher = watchServerFiles( project.builds, project.log );
			server.server.on( 'close', () => watcher.close() );
			own.onListening?.( server );
		},
	};
}

/** Every project asks for the same port. To try it, and not to look first, leaves no race. */
function fallBackToFreePort( { server, options }: DevServer ) {
	if ( Number( options.port ) !== WP_SCRIPTS_PORT ) {
		return;
	}
	server.removeAllListeners( 'error' ).on( 'error', ( error: NodeJS.ErrnoException ) => {
		if ( error.code !== 'EADDRINUSE' ) {
			throw error;
		}
		server.listen( { host: options.host, port: 0 } );
	} );
}

function writeAddress( { server, options }: DevServer, token: string, builds: Build[] ) {
	const url = options.client?.webSocketURL;
	const isProxied = typeof url === 'string' || url?.port !== undefined;
	const { port } = server.address() as AddressInfo;
	const address: ServerAddress = { port: isProxied ? undefined : port, token };

	for ( const build of builds ) {
		const file = path.join( build.outputPath, addressFile( build ) );
		fs.mkdirSync( path.dirname( file ), { recursive: true } );
		fs.writeFileSync( file, JSON.stringify( address ) );
	}
}

const queryOf = ( request: IncomingMessage ) =>
	new URLSearchParams( request.url?.split( '?' )[ 1 ] );

/** The dev server admits by host name alone, and says nothing in the terminal when it refuses. */
function admitSite( server: DevServer, token: string, admitted: () => string[] ) {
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

function sendChanges( server: DevServer, log: ChangeLog ) {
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
