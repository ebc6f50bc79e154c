import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { Server as TlsServer } from 'node:tls';
import type { ServerAddress } from '../../../runtime/shared/protocol';
import { onExit } from '../../shared/on-exit';
import { addressFile } from '../compile/shared-runtime';
import type { ChangeLog } from '../output/changes';
import type { Target } from '../target';
import type { DevServer } from './dev-server';

/** Keeps a `server.json` in each build folder for as long as the server runs. */
export function writeAddress(
	{ server, options }: DevServer,
	token: string,
	{ targets, log }: { targets: Target[]; log: ChangeLog }
) {
	const url = options.client?.webSocketURL;
	const isProxied = typeof url === 'string' || url?.port !== undefined;
	const port = isProxied ? undefined : ( server.address() as AddressInfo ).port;
	const isGuessed = ! isProxied && ( url?.hostname ?? '0.0.0.0' ) === '0.0.0.0';
	const isPlain = isGuessed && ! ( server instanceof TlsServer );
	const files = targets.map( ( target ) =>
		path.join( target.outputPath, addressFile( target ) )
	);
	let stamp: number | undefined;

	// It is written after the files that changed, so a site that has its stamp has those too.
	function write() {
		if ( stamp === log.stamp ) {
			return;
		}
		( { stamp } = log );
		const address: ServerAddress = { port, isPlain, token, stamp };
		for ( const file of files ) {
			fs.mkdirSync( path.dirname( file ), { recursive: true } );
			fs.writeFileSync( file, JSON.stringify( address ) );
		}
	}

	function remove() {
		log.off( 'settled', write );
		// A second server for the same project may have taken the file over.
		files
			.filter(
				( file ) => fs.existsSync( file ) && fs.readFileSync( file ).includes( token )
			)
			.forEach( ( file ) => fs.rmSync( file ) );
	}

	write();
	log.prependListener( 'settled', write );
	server.once( 'close', onExit( remove, [ 'SIGHUP' ] ) );
}
