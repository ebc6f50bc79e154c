import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { pipeline } from 'node:stream';
import selfsigned from 'selfsigned';

/** Serves https on a free port of loopback, in front of the http server on `targetPort()`. */
export async function startHttpsProxy( targetPort ) {
	const { private: key, cert } = await selfsigned.generate( undefined, { keySize: 2048 } );
	const server = https.createServer( { key, cert }, ( request, response ) => {
		const { method, url: path, headers } = request;
		const upstream = http.request(
			{ host: '127.0.0.1', port: targetPort(), method, path, headers },
			( answer ) => answer.pipe( response.writeHead( answer.statusCode, answer.headers ) )
		);
		request.pipe( upstream ).on( 'error', () => response.destroy() );
	} );
	server.on( 'upgrade', ( { url, headers }, socket ) => {
		const upstream = net.connect( targetPort(), 'localhost' );
		const lines = Object.entries( headers ).map( ( pair ) => pair.join( ': ' ) );
		upstream.write( [ `GET ${ url } HTTP/1.1`, ...lines, '', '' ].join( '\r\n' ) );
		pipeline( socket, upstream, socket, () => {} );
	} );
	await once( server.listen( 0, '127.0.0.1' ), 'listening' );
	return {
		port: server.address().port,
		stop: () => server.close().closeAllConnections(),
	};
}
