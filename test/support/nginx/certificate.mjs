// A certificate from a local authority, as mkcert makes one for DDEV. Nothing outside the tests trusts it.
import { createHash, X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { run } from '../processes.mjs';

export const HOST = 'acme.test';

/** Resolves to the files, and to the hash by which Chromium is told to trust the key. */
export async function makeCertificate( dir ) {
	const make = ( name, ...args ) =>
		run(
			[
				...[ 'openssl', 'req', '-x509', '-days', '2', '-subj', `/CN=Test ${ name }` ],
				...[ '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes' ],
				...[ '-keyout', `${ name }.key`, '-out', `${ name }.pem`, ...args ],
			],
			{ cwd: dir }
		);
	await make( 'authority' );
	await make(
		'site',
		...[ '-CA', 'authority.pem', '-CAkey', 'authority.key' ],
		...[ '-addext', `subjectAltName=DNS:${ HOST },DNS:localhost` ],
		...[ '-addext', 'basicConstraints=CA:FALSE' ]
	);
	const [ authority, cert, key ] = [ 'authority.pem', 'site.pem', 'site.key' ].map( ( name ) =>
		path.join( dir, name )
	);
	const { publicKey } = new X509Certificate( fs.readFileSync( cert ) );
	const keyHash = createHash( 'sha256' )
		.update( publicKey.export( { type: 'spki', format: 'der' } ) )
		.digest( 'base64' );
	return { authority, cert, key, keyHash };
}

/** Node reads `NODE_EXTRA_CA_CERTS` only as it starts, so this process's `fetch` gets another agent. */
export function trustInFetch( { authority } ) {
	const slot = Symbol.for( 'undici.globalDispatcher.1' );
	// The first use of any part of `fetch` fills the slot.
	new Headers();
	const loopback = { address: '127.0.0.1', family: 4 };
	const lookup = ( _, { all }, done ) =>
		all ? done( null, [ loopback ] ) : done( null, loopback.address, loopback.family );
	globalThis[ slot ] = new globalThis[ slot ].constructor( {
		connect: { ca: fs.readFileSync( authority ), lookup },
	} );
}
