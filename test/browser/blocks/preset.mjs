import { freePort, wpScripts } from '../../support/index.mjs';

/** Stock wp-scripts with the Babel preset and nothing else. */
export const preset = {
	plugin: false,
	files: () => ( {
		'babel.config.js': `module.exports = { presets: [ 'wp-block-refresh/preset' ] };`,
		// Only what lets projects run side by side. `--port` would leave Fast Refresh's overlay
		// calling the default port, and without a name all runtimes have one script handle.
		'webpack.config.js': `
			const config = require( '@wordpress/scripts/config/webpack.config' );
			config.devServer.port = Number( process.env.PORT );
			config.name = require( './package.json' ).name;
			module.exports = config;`,
	} ),
	async startDevServer( project, _site, options ) {
		const port = options?.port ?? ( await freePort() );
		const command = () => wpScripts( 'start', '--hot' );
		return project.startDevServer( { command, port, env: { PORT: String( port ) } } );
	},
};
