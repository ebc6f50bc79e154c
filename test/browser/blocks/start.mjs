import { startCommand } from '../../support/index.mjs';

/** `wp-block-refresh start` on a project with no config. It fails if it cannot use Rspack. */
export const start = {
	files: () => ( {} ),
	async startDevServer( project, _site, { args = [], ...options } = {} ) {
		const command = ( port ) => startCommand( project, ...args, '--port', String( port ) );
		const server = await project.startDevServer( { command, ...options } );
		if ( ! /Rspack [\d.]+ and/.test( server.output() ) ) {
			throw new Error( `It did not run on Rspack:\n${ server.output() }` );
		}
		return server;
	},
};
