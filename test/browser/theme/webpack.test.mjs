import { wpScripts } from '../../support/index.mjs';
import { themeScenarios } from './scenarios.mjs';

themeScenarios( {
	files: {
		'webpack.config.js': `const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );

module.exports = withBlockRefresh( require( '@wordpress/scripts/config/webpack.config' ) );
`,
	},
	build: ( project ) => project.run( wpScripts( 'build' ) ),
	startDevServer: ( project ) => project.startDevServer(),
} );
