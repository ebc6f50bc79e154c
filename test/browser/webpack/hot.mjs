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
