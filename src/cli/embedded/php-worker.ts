// Serves a folder with Playground's PHP as WebAssembly. Playground's own server is not used: it
// listens on every interface, and installs every version of PHP.
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { parentPort, workerData } from 'node:worker_threads';
import type { ServerOptions } from './php';
import { loadTool } from './tools';

/** The parts of Emscripten and Playground that are used here. */
interface FileSystem {
	filesystems: { NODEFS: unknown };
	mount( type: unknown, options: { root: string }, at: string ): void;
	unmount( at: string ): void;
}
interface Php {
	mkdir( dir: string ): void;
	setSapiName( name: string ): Promise< void >;
	mount( at: string, how: ( php: Php, fs: FileSystem, at: string ) => unknown ): Promise< void >;
}
interface Playground {
	loadPHPRuntime( loader: unknown, options: object ): Promise< number >;
	setPhpIniEntries( php: Php, entries: object ): Promise< void >;
	PHP: new ( runtime: number ) => Php;
	PHPRequestHandler: new ( options: object ) => {
		request( request: object ): Promise< {
			httpStatusCode: number;
			headers: Record< string, string[] >;
			bytes: Uint8Array;
		} >;
	};
}

const documentRoot = '/wordpress';
const OPCACHE = 'opcache';

async function serve( options: ServerOptions & { tools: string } ) {
	const { tools, dir, links, origin } = options;
	const playground = loadTool< Playground >( tools, '@php-wasm/universal' );
	const loader = await loadTool< { getPHPLoaderModule(): Promise< unknown > } >(
		tools,
		'@php-wasm/node-8-3'
	).getPHPLoaderModule();

	// One instance answers every request in turn, so the database needs no file locks.
	const php = new playground.PHP( await playground.loadPHPRuntime( loader, { processId: 1 } ) );
	// The opcache starts only under a server that it knows.
	await php.setSapiName( 'cli-server' );
	await playground.setPhpIniEntries( php, {
		memory_limit: '512M',
		'opcache.revalidate_freq': 0,
		// Compiling WordPress takes seconds. This way a site starts with what its template has compiled.
		'opcache.file_cache': `${ documentRoot }/${ OPCACHE }`,
	} );
	mkdirSync( path.join( dir, OPCACHE ), { recursive: true } );
	php.mkdir( documentRoot );
	for ( const [ name, root ] of Object.entries( { '': dir, ...links } ) ) {
		mkdirSync( path.join( dir, name ), { recursive: true } );
		await php.mount( path.posix.join( documentRoot, name ), ( _, fs, at ) => {
			fs.mount( fs.filesystems.NODEFS, { root }, at );
			return () => fs.unmount( at );
		} );
	}

	const server = http.createServer().listen( options.port ?? 0, '127.0.0.1' );
	await once( server, 'listening' );
	// While PHP works, the thread cannot see that an idle connection has been used again.
	server.keepAliveTimeout = 0;
	const { port } = server.address() as AddressInfo;
	const absoluteUrl = origin ?? `http://localhost:${ port }`;
	const handler = new playground.PHPRequestHandler( {
		php,
		documentRoot,
		absoluteUrl,
		cookieStore: false,
	} );

	server.on( 'request', async ( request, response ) => {
		const { method, headers } = request;
		// A proxy is asked for whole URLs. This one has only its own site.
		const isWhole = request.url!.startsWith( `${ absoluteUrl }/` );
		const url = request.url!.slice( isWhole ? absoluteUrl.length : 0 );
		// A web page could point its own domain at loopback, and read the files.
		const isStranger = origin && ! isWhole && headers.host !== `127.0.0.1:${ port }`;
		if ( ! url.startsWith( '/' ) || isStranger ) {
			request.socket.destroy();
			return;
		}
		try {
			const body = new Uint8Array( await buffer( request ) );
			const result = await handler.request( { url, method, headers, body } );
			response.writeHead( result.httpStatusCode, result.headers ).end( result.bytes );
		} catch ( error ) {
			response.writeHead( 500, { 'content-type': 'text/plain' } ).end( String( error ) );
		}
	} );
	parentPort!.postMessage( port );
}

serve( workerData );
