// For https with no certificate, Rspack's dev server makes one with `selfsigned`, which it leaves to
// the user to install. wp-scripts' own dev server depends on that package, so its copy is used.
import { X509Certificate } from 'node:crypto';
import path from 'node:path';
import { readIfPresent, writeAtomically } from '../../server/disk';
import { cacheFolder, load, resolveFrom } from '../../shared/packages';
import type { DevServerOptions } from '../webpack-like/server/dev-server';
import { resolveFromWpScripts } from '../../project/wp-scripts';
import { NeedsWebpack } from './load';

/** Version 2 returns the result, and version 5 a promise of it. */
interface SelfSigned {
	generate( attributes: object[], options: object ): Pems | Promise< Pems >;
}
type Pems = { private: string; cert: string };

const DAYS = 30;
const DAY_MS = 24 * 60 * 60_000;
const [ DNS_NAME, IP_ADDRESS ] = [ 2, 7 ];

async function generate( root: string ): Promise< string > {
	const server = resolveFromWpScripts( 'webpack-dev-server/package.json', root );
	const file = server && resolveFrom( path.dirname( server ), 'selfsigned' );
	if ( ! file ) {
		throw new NeedsWebpack( 'https needs a certificate, and selfsigned is not installed' );
	}
	const altNames = [
		{ type: DNS_NAME, value: 'localhost' },
		{ type: IP_ADDRESS, ip: '127.0.0.1' },
	];
	const pems = await load< SelfSigned >( file ).generate(
		[ { name: 'commonName', value: 'localhost' } ],
		{
			algorithm: 'sha256',
			keySize: 2048,
			days: DAYS,
			notAfterDate: new Date( Date.now() + DAYS * DAY_MS ),
			extensions: [ { name: 'subjectAltName', altNames } ],
		}
	);
	return `${ pems.private }\n${ pems.cert }`;
}

function lastsAnotherDay( pem: string ): boolean {
	try {
		return Date.parse( new X509Certificate( pem ).validTo ) > Date.now() + DAY_MS;
	} catch {
		return false;
	}
}

/** The certificate is kept between runs, since the user has to accept each new one in the browser. */
export async function withCertificate( options: DevServerOptions, root: string ) {
	const server = typeof options.server === 'string' ? { type: options.server } : options.server;
	const { key, cert } = server?.options ?? {};
	if ( ! [ 'https', 'http2' ].includes( server?.type ?? '' ) || ( key && cert ) ) {
		return options;
	}
	const file = path.join( cacheFolder( root ), 'localhost.pem' );
	let pem = String( readIfPresent( file ) );
	if ( ! lastsAnotherDay( pem ) ) {
		pem = await generate( root );
		writeAtomically( file, pem );
	}
	return {
		...options,
		server: { ...server, options: { ...server?.options, key: pem, cert: pem } },
	};
}
