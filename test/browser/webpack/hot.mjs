import { startCommand, wpScripts } from '../../support/index.mjs';

/**
 * Starts a project whose config is wrapped: with `start`, or under `BUNDLER=webpack` with
 * `wp-scripts start --hot`. Without `--port` it asks for the default port.
 */
export const startHot = ( project, args = [], { configs = 1 } = {} ) =>
	project.startDevServer(
		process.env.BUNDLER === 'webpack'
			? {
					command: () => wpScripts( 'start', '--hot', ...args ),
					ready: new RegExp( `(compiled (successfully|with)[^]*){${ configs }}` ),
				}
			: { command: () => startCommand( project, ...args ), ready: /Rspack [\d.]+ and SWC/ }
	);

const ON_WEBPACK = /compiled (successfully|with)/;
const started = ( project, ready, ...args ) =>
	project.startDevServer( {
		command: ( port ) => startCommand( project, '--port', String( port ), ...args ),
		ready,
	} );

/** Each way to start a project whose config is wrapped, on a free port. CI runs the first. */
export const BUNDLERS = Object.entries( {
	'start on Rspack': ( project ) => started( project, /Rspack [\d.]+ and SWC/ ),
	withBlockRefresh: ( project ) => project.startDevServer( { ready: ON_WEBPACK } ),
	'start on webpack': ( project ) =>
		started( project, /with the config of/, '--bundler', 'webpack' ),
} ).slice( 0, process.env.EVERYTHING ? undefined : 1 );
