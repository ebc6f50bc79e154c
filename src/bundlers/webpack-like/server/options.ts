import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { Server as TlsServer } from 'node:tls';
import type { PageServer } from '../../../server';
import { isAtLeast } from '../../../shared/packages';
import { addressFile, runtimeFile } from '../compile/shared-runtime';
import { BROWSER_CODE, type Target } from '../target';
import type { DevServer, DevServerOptions } from './dev-server';
import { handleListenErrors, WP_SCRIPTS_PORT } from './port';
import { connectSockets } from './sockets';
import { writeBeforeStopping } from './stopping';
import type { Inputs } from './watching';

interface Served {
	targets: Target[];
	inputs: Inputs;
	/** The origins that the user has named. */
	sites(): string[];
	/** The version of webpack-dev-server, which refuses any option that it does not know. */
	version?: string;
}

export function devServerOptions( own: DevServerOptions, pageServer: PageServer, served: Served ) {
	const { targets, inputs, version = '5' } = served;
	const showsRuntimeErrors = isAtLeast( version, '4.13.0' );
	return {
		host: 'localhost',
		port: WP_SCRIPTS_PORT,
		// By default it would serve the source of the PHP that many plugins keep in `public/`.
		static: false,
		...own,
		// The page server watches these. Rspack's dev server would take a glob for a file's name.
		watchFiles: [],
		// Our writer puts the files on disk.
		devMiddleware: { ...own.devMiddleware, writeToDisk: false },
		client: {
			logging: 'warn',
			// A Sass warning or another plugin's error should not cover the editor.
			overlay: {
				errors: true,
				warnings: false,
				...( showsRuntimeErrors && { runtimeErrors: false } ),
			},
			...own.client,
			webSocketTransport: path.join( BROWSER_CODE, 'webpack-client.js' ),
		},
		setupMiddlewares< T >( middlewares: T, devServer: DevServer ): T {
			// Version 4 creates its HTTP server just after this call.
			queueMicrotask( () => handleListenErrors( devServer, pageServer ) );
			return own.setupMiddlewares?.( middlewares, devServer ) ?? middlewares;
		},
		onListening( devServer: DevServer ) {
			connectSockets( devServer, pageServer, served );
			writeBeforeStopping( devServer, pageServer.pages );
			const files = targets.map( ( it ) => path.join( it.outputPath, addressFile( it ) ) );
			const runtimes = targets.map( ( it ) => path.join( it.outputPath, runtimeFile( it ) ) );
			pageServer.start( {
				httpServer: devServer.server,
				signals: [ 'SIGHUP' ],
				address: { files, ...addressOf( devServer ) },
				bundler: inputs,
				// A runtime does nothing on a page where an entry has loaded it already.
				clients: runtimes.map( ( file ) => ( { file } ) ),
			} );
			own.onListening?.( devServer );
		},
	};
}

function addressOf( { server, options }: DevServer ) {
	const url = options.client?.webSocketURL;
	const isProxied = typeof url === 'string' || url?.port !== undefined;
	const isGuessed = ! isProxied && ( url?.hostname ?? '0.0.0.0' ) === '0.0.0.0';
	return {
		port: isProxied ? undefined : ( server.address() as AddressInfo ).port,
		isPlain: isGuessed && ! ( server instanceof TlsServer ),
	};
}
