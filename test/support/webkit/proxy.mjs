// WebDriver tells nothing of requests or of the console, and runs no script before a page's own. So
// the browser has this proxy, which sees the requests and puts a script at the top of each document.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';

/** The path to which a page posts what happens in it. */
export const REPORTS = '/test-reports';

const isLoopback = ( { hostname } ) => /^(localhost|127\.0\.0\.1|\[::1\])$/.test( hostname );

function withScript( html, code ) {
	// Evaluated code has no URL, so stacks do not take it for the page's.
	const text = JSON.stringify( code ).replaceAll( '<', '\\x3c' );
	const script = `<script>(0,eval)(${ text })</script>`;
	const place = /<head\b[^>]*>/i.exec( html ) ?? /^(<!doctype[^>]*>)?/i.exec( html );
	const end = place.index + place[ 0 ].length;
	return html.slice( 0, end ) + script + html.slice( end );
}

function passSocket( { url: target, headers }, socket ) {
	const url = new URL( target, `http://${ headers.host }` );
	if ( ! isLoopback( url ) ) {
		return socket.destroy();
	}
	const upstream = net.connect( { port: url.port, host: url.hostname, noDelay: true } );
	const lines = Object.entries( headers ).map( ( pair ) => pair.join( ': ' ) );
	upstream.write(
		[ `GET ${ url.pathname }${ url.search } HTTP/1.1`, ...lines, '', '' ].join( '\r\n' )
	);
	pipeline( socket, upstream, socket, () => {} );
}

/**
 * @param {Object}   page
 * @param {Function} page.emit      Takes Playwright's events for requests.
 * @param {Function} page.onReport  Takes what the page has posted to `REPORTS`.
 * @param {Function} page.script    Gives the code for the top of a document.
 * @param {Function} page.findRoute Gives the handler for a URL, if a test has one.
 */
export async function startProxy( { emit, onReport, script, findRoute } ) {
	let redirected;

	async function serve( incoming, outgoing ) {
		const { method, headers } = incoming;
		const url = new URL( incoming.url );
		const sent = await buffer( incoming );
		if ( url.pathname === REPORTS ) {
			onReport( ...JSON.parse( sent ) );
			return outgoing.end();
		}
		if ( ! isLoopback( url ) ) {
			return outgoing.destroy();
		}
		const kind = headers[ 'sec-fetch-dest' ];
		const isDocument = kind === 'document' || kind === 'iframe';
		const from = kind === 'document' ? redirected : undefined;
		const request = {
			url: () => url.href,
			method: () => method,
			resourceType: () => ( { empty: 'fetch', style: 'stylesheet' } )[ kind ] ?? kind,
			isNavigationRequest: () => isDocument,
			frame: () => ( kind === 'iframe' ? 'inner' : 'main' ),
			redirectedFrom: () => from,
		};
		emit( 'request', request );
		outgoing.on( 'close', () =>
			emit( outgoing.writableFinished ? 'requestfinished' : 'requestfailed', request )
		);

		async function fetch() {
			const options = { method, headers: { ...headers, 'accept-encoding': 'identity' } };
			const [ answer ] = await once( http.request( url, options ).end( sent ), 'response' );
			const body = await buffer( answer );
			return { status: answer.statusCode, headers: answer.headers, body };
		}
		function fulfill( {
			response,
			status = response?.status ?? 200,
			body,
			contentType,
			...rest
		} ) {
			refuse( rest );
			body ??= response?.body ?? '';
			const fields = {
				...response?.headers,
				...( contentType && { 'content-type': contentType } ),
			};
			if ( kind === 'document' ) {
				redirected = fields.location && request;
			}
			if ( isDocument && /html/.test( fields[ 'content-type' ] ) ) {
				body = Buffer.from( withScript( body.toString( 'latin1' ), script() ), 'latin1' );
				delete fields[ 'content-length' ];
			}
			delete fields.connection;
			outgoing.writeHead( status, fields ).end( body );
			emit( 'response', { url: request.url, status: () => status, request: () => request } );
		}
		const abort = () => void outgoing.destroy();
		const pass = () => fetch().then( ( response ) => fulfill( { response } ), abort );
		const route = { request: () => request, fulfill, abort, continue: pass };
		await ( findRoute( url ) ?? pass )( route );
	}

	const sockets = new Set();
	const server = http
		.createServer( { keepAliveTimeout: 0 }, ( incoming, outgoing ) =>
			serve( incoming, outgoing ).catch( ( error ) => {
				// The browser may drop a request before it has sent all of it.
				if ( incoming.complete ) {
					throw error;
				}
			} )
		)
		.on( 'connection', ( socket ) => sockets.add( socket ) )
		.on( 'upgrade', passSocket );
	await once( server.listen( 0, '127.0.0.1' ), 'listening' );
	return {
		port: server.address().port,
		stop() {
			server.close();
			sockets.forEach( ( socket ) => socket.destroy() );
		},
	};
}

/** Takes the options that a method has not read, so that none is ignored in silence. */
export function refuse( options ) {
	if ( Object.keys( options ?? {} ).length ) {
		throw new Error( `The WebKit adapter does not support ${ Object.keys( options ) }.` );
	}
}
