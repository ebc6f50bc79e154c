import { wpScripts } from '../../support/index.mjs';
import { start as startSetup } from '../blocks/start.mjs';
import { startVite, viteConfig } from '../vite.mjs';
import { WEBPACK_CONFIG } from '../webpack/projects.mjs';

export const start = {
	startDevServer: ( project ) =>
		startSetup.startDevServer( project, undefined, {
			args: [ '--experimental-modules' ],
		} ),
};

export const webpack = {
	files: { 'webpack.config.js': WEBPACK_CONFIG },
	startDevServer: ( project ) =>
		project.startDevServer( {
			command: ( port ) =>
				wpScripts( 'start', '--hot', '--experimental-modules', '--port', String( port ) ),
			// Each of the two configs reports its first build.
			ready: /(compiled successfully[^]*){2}/,
		} ),
};

export const vite = {
	files: { 'vite.config.mjs': viteConfig() },
	startDevServer: ( project ) => startVite( project ),
	buildsBlocks: false,
	isVite: true,
};
