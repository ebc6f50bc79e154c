import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import type { ServerAddress } from '../../../runtime/shared/protocol';
import { addressFile } from '../compile/shared-runtime';
import type { Target } from '../target';
import type { DevServer } from './dev-server';

export function writeAddress( { server, options }: DevServer, token: string, targets: Target[] ) {
	const url = options.client?.webSocketURL;
	const isProxied = typeof url === 'string' || url?.port !== undefined;
	const { port } = server.address() as AddressInfo;
	const address: ServerAddress = { port: isProxied ? undefined : port, token };

	for ( const target of targets ) {
		const file = path.join( target.outputPath, addressFile( target ) );
		fs.mkdirSync( path.dirname( file ), { recursive: true } );
		fs.writeFileSync( file, JSON.stringify( address ) );
	}
}
