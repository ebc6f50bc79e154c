import { wpScripts } from '../../support/index.mjs';
import { startHot } from '../webpack/hot.mjs';
import { WEBPACK_CONFIG } from '../webpack/projects.mjs';
import { themeScenarios } from './scenarios.mjs';

themeScenarios( {
	files: { 'webpack.config.js': WEBPACK_CONFIG },
	build: ( project ) => project.run( wpScripts( 'build' ) ),
	startDevServer: ( project ) => startHot( project ),
} );
