import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { isAtLeast } from '../../shared/packages';
import type { ChangeLog } from '../output/changes';
import { BROWSER_CODE, type Target } from '../target';
import { writeAddress } from './address';
import { admitSite } from './admission';
import type { DevServer, DevServerOptions } from './dev-server';
import { sendChanges } from './messages';
import { watchServerFiles } from './server-files';

interface Project {
	targets: Target[];
	log: ChangeLog;
	/** The origins that the user named. */
	admitted(): string[];
	/** That of webpack-dev-server, which refuses an option that it does not know. */
	version?: string;
}

const WP_SCRIPTS_PORT = 8887;

export function devServerOptions( own: DevServerOptions, project: Project ) {
	const { version = '5' } = project;
	const showsRuntimeErrors = isAtLeast( version, '4.13.0' );
	return {
		host: 'localhost',
		port: WP_SCRIPTS_PORT,
		...own,
		// The writer does it.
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
		setupMiddlewares< T >( middlewares: T, server: DevServer ): T {
			// Version 4 creates its HTTP server just after this call.
			queueMicrotask( () => fallBackToFreePort( server ) );
			return own.setupMiddlewares?.( middlewares, server ) ?? middlewares;
		},
		onListening( server: DevServer ) {
			const token = randomUUID();
			admitSite( server, token, project.targets, project.admitted );
			sendChanges( server, project.log );
			writeAddress( server, token, project );
			const watcher = watchServerFiles( project.targets, project.log );
			server.server.on( 'close', () => watcher.close() );
			own.onListening?.( server );
		},
	};
}

/** Every project asks for the same port. Probing it first would race, so listen and fall back. */
function fallBackToFreePort( { server, options }: DevServer ) {
	if ( Number( options.port ) !== WP_SCRIPTS_PORT ) {
		return;
	}
	server.removeAllListeners( 'error' ).on( 'error', ( error: NodeJS.ErrnoException ) => {
		if ( error.code !== 'EADDRINUSE' ) {
			throw error;
		}
		server.listen( { host: options.host, port: 0 } );
	} );
}
