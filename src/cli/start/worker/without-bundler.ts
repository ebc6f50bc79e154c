// Serves a theme or a plugin that has no build. WordPress serves all of its files, and our client too,
// so this server has nothing but the socket.
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { resolveProject, type Project } from '../../../project';
import type { Flags } from '../../../project/flags';
import { findMainFile, findParentTheme } from '../../../project/main-file';
import { PageServer } from '../../../server';
import { removeFile } from '../../../server/disk';
import { greetingIn, type Socket } from '../../../server/pages';
import { load, PACKAGE_ROOT, readPackage } from '../../../shared/packages';
import { relativePath } from '../../../shared/paths';
import { UserError } from '../../../shared/user-error';
import { handleListenErrors, WP_SCRIPTS_PORT } from '../../../bundlers/webpack-like/server/port';
import type { Assignment } from '../messages';
import { bold, dim } from '../print';
import { logger, takeOver, tellParent } from './lifecycle';

/** The part of the `ws` package that is used here. */
interface Ws {
	WebSocketServer: new ( options: { noServer: true } ) => {
		handleUpgrade( ...args: [ ...upgrade: unknown[], ( socket: Socket ) => void ] ): void;
	};
}

function checkFlags( { serverType = 'http', port = '0', clientWebSocketUrl: url }: Flags ): void {
	if ( serverType !== 'http' ) {
		throw new UserError(
			'--server-type needs a project that has a build. Leave it out. Chrome and Firefox let an https ' +
				'page connect to localhost without TLS. Safari does not, so for it put a proxy with a trusted ' +
				'certificate in front of this server, and name that with --client-web-socket-url.'
		);
	}
	if ( port !== 'auto' && ! ( /^\d+$/.test( port ) && Number( port ) < 65536 ) ) {
		throw new UserError( `--port takes a number up to 65535, and got "${ port }".` );
	}
	if ( url !== undefined && ! ( /^wss?:\/\//.test( url ) && URL.canParse( url ) ) ) {
		throw new UserError(
			'--client-web-socket-url takes a URL such as wss://acme.test:8887/ws.'
		);
	}
}

/** Every page can read the token from its own site, so nothing else admits one. */
function acceptSockets( server: http.Server, { admission, pages }: PageServer ): void {
	const sockets = new ( load< Ws >( 'ws' ).WebSocketServer )( { noServer: true } );
	server.on( 'upgrade', ( request, stream, head ) =>
		sockets.handleUpgrade( request, stream, head, ( socket ) => {
			// `ws` closes the socket after an error, and throws if nobody listens.
			socket.on( 'error', () => {} );
			const query = new URLSearchParams( request.url?.split( '?' )[ 1 ] );
			const page = { origin: request.headers.origin, token: query.get( 'token' ) };
			if ( ! admission.admits( page, { sites: [], admitsLoopback: false } ) ) {
				return socket.close();
			}
			socket.send( JSON.stringify( { type: 'admitted' } ) );
			pages.join( socket, greetingIn( query ) );
		} )
	);
}

function printBanner( { root, watchedFolders }: Project, startedAt: number ): void {
	const { version } = readPackage( PACKAGE_ROOT );
	const time = `${ ( ( Date.now() - startedAt ) / 1000 ).toFixed( 1 ) } s`;
	const names = watchedFolders.map( ( it ) => relativePath( root, it ) || path.basename( it ) );
	const parent = findParentTheme( root );
	const advice =
		parent && watchedFolders.length === 1
			? ` To watch the parent theme too, add --watch ../${ parent }.`
			: '';
	console.log(
		`\n  ${ bold( 'wp-block-refresh' ) } ${ version }  ready in ${ bold( time ) }\n\n` +
			`  Watching ${ names.join( ' and ' ) }, with no build\n` +
			dim( `  Open or reload any page of the site.${ advice }\n` )
	);
}

export async function startWithoutBundler( { root, startedAt }: Assignment, flags: Flags ) {
	checkFlags( flags );
	const project = resolveProject( { root, configs: [], flags } );
	const { connectFolder } = project;
	if ( ! connectFolder ) {
		throw new UserError(
			`This project has no build, so its pages need one line in ${ findMainFile( root ) } to ` +
				'connect. To add it, run: npx wp-block-refresh init'
		);
	}
	const pageServer = new PageServer( project, logger );
	const server = http.createServer( ( _, response ) => response.writeHead( 404 ).end() );
	acceptSockets( server, pageServer );
	await takeOver();

	const { host = 'localhost', clientWebSocketUrl: proxy } = flags;
	const options = { host, port: Number( flags.port ?? WP_SCRIPTS_PORT ) || 0 };
	handleListenErrors( { server, options }, pageServer );
	await new Promise( ( resolve ) => server.listen( options ).once( 'listening', resolve ) );

	const client = path.join( connectFolder, 'client.js' );
	const source = path.join( PACKAGE_ROOT, 'dist', 'runtime', 'no-build-client.js' );
	pageServer.buildFiles.write( client, fs.readFileSync( source ) );
	pageServer.onStop( () => removeFile( client ) );

	const socketUrl = proxy ?? `ws://${ host.includes( ':' ) ? `[${ host }]` : host }/ws`;
	pageServer.start( {
		httpServer: server,
		signals: [],
		address: {
			files: [ path.join( connectFolder, 'server.json' ) ],
			port: proxy ? undefined : ( server.address() as AddressInfo ).port,
			isPlain: ! proxy,
		},
		clients: [ { file: client, isEarly: true, attributes: { 'data-socket': socketUrl } } ],
	} );
	printBanner( project, startedAt );
	await tellParent( { type: 'ready' } );
}
