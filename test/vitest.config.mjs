import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const project = ( name, options ) => ( {
	test: { name, include: [ `${ name }/**/*.test.mjs` ], globals: true, ...options },
} );

export default defineConfig( {
	test: {
		// A browser test runs a bundler, PHP and Chromium, but mostly one of them at a time.
		maxWorkers: Math.max( 2, Math.floor( availableParallelism() / 2 ) ),
		projects: [
			project( 'unit', { testTimeout: 60_000 } ),
			project( 'runtime', { testTimeout: 120_000, hookTimeout: 120_000 } ),
			project( 'browser', { testTimeout: 300_000, hookTimeout: 300_000 } ),
		],
	},
} );
