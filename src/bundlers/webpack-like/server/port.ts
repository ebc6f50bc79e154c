import type { AddressInfo } from 'node:net';
import type { PageServer } from '../../../server';
import type { DevServer } from './dev-server';

export const WP_SCRIPTS_PORT = 8887;

const ANOTHER_PORT = 'Choose another with --port, or leave that out to get a free one.';

function explainListenError(
	{ code, message }: NodeJS.ErrnoException,
	{ host, port }: DevServer[ 'options' ]
) {
	if ( code === 'EADDRINUSE' ) {
		return `Port ${ port } is taken by another program. ${ ANOTHER_PORT }`;
	}
	// Windows keeps ranges of ports for Hyper-V and WSL, and other systems those below 1024.
	if ( code === 'EACCES' ) {
		return `The system does not let this program listen on port ${ port }. ${ ANOTHER_PORT }`;
	}
	return `Cannot listen on ${ host }:${ port } (${ code ?? message }). Check --host and --port.`;
}

/**
 * Every wp-scripts project asks for the same port, and the dev server throws if it cannot have it.
 * Probing the port first would race with another project, so this lets it listen and then falls back.
 */
export function handleListenErrors(
	{ server, options }: Pick< DevServer, 'server' | 'options' >,
	pageServer: PageServer
): void {
	const { project, logger } = pageServer;
	let mayFallBack = Number( options.port ) === WP_SCRIPTS_PORT;

	server.removeAllListeners( 'error' ).on( 'error', ( error: NodeJS.ErrnoException ) => {
		if ( server.listening ) {
			throw error;
		}
		if ( ! mayFallBack || ! [ 'EADDRINUSE', 'EACCES' ].includes( error.code ?? '' ) ) {
			logger.warn( explainListenError( error, options ) );
			process.exit( 1 );
		}
		mayFallBack = false;
		server.listen( { host: options.host, port: 0 }, () => {
			if ( project.flags.port ) {
				const { port } = server.address() as AddressInfo;
				logger.warn(
					`Port ${ options.port } is not free, so the dev server has ${ port }.`
				);
			}
		} );
	} );
}
