// Serves a folder with Playground's PHP as WebAssembly. Playground's own server is not used: it
// listens on every interface, and installs every version of PHP.
import { mkdirSync } from 'node:fs';
import http from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';

const { packages, dir, port, links } = JSON.parse( process.argv[ 2 ] );
const require = createRequire( path.join( packages, 'package.json' ) );
const {
	loadPHPRuntime,
	PHP,
	PHPRequestHandler,
	setPhpIniEntries,
} = require( '@php-wasm/universal' );
const { getPHPLoaderModule } = require( '@php-wasm/node-8-3' );

const documentRoot = '/wordpress';
const loadRuntime = async () => loadPHPRuntime( await getPHPLoaderModule(), { processId: 1 } );

// One instance answers every request in turn, so the database needs no file locks.
const php = new PHP( await loadRuntime() );
await setPhpIniEntries( php, { memory_limit: '512M', 'opcache.revalidate_freq': 0 } );
php.mkdir( documentRoot );
for ( const [ name, root ] of Object.entries( { '': dir, ...links } ) ) {
	mkdirSync( path.join( dir, name ), { recursive: true } );
	await php.mount( path.posix.join( documentRoot, name ), ( _, FS, mountPoint ) => {
		FS.mount( FS.filesystems.NODEFS, { root }, mountPoint );
		return () => FS.unmount( mountPoint );
	} );
}
const handler = new PHPRequestHandler( {
	php,
	documentRoot,
	absoluteUrl: `http://localhost:${ port }`,
	cookieStore: false,
} );

http.createServer( async ( request, response ) => {
	try {
		const { url, method, headers } = request;
		const body = new Uint8Array( await buffer( request ) );
		const result = await handler.request( { url, method, headers, body } );
		response.writeHead( result.httpStatusCode, result.headers ).end( result.bytes );
	} catch ( error ) {
		response.writeHead( 500, { 'content-type': 'text/plain' } ).end( String( error ) );
	}
} ).listen( port, '127.0.0.1', () => console.log( 'Listening' ) );
