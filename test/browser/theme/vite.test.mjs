import { themeScenarios } from './scenarios.mjs';
import { buildWithVite, startVite, viteConfig } from '../vite.mjs';

themeScenarios( {
	files: { 'vite.config.mjs': viteConfig() },
	build: buildWithVite,
	startDevServer: ( project ) => startVite( project ),
} );
