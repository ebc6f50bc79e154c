import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';

// CI has little time, and runs the same set-ups on the oldest WordPress or the same list under `start`.
const ONLY_ON_REQUEST = [ 'set-ups/preset', 'whole-project/webpack', 'safety/webpack' ];
const exclude = process.env.USUAL_RUN ? ONLY_ON_REQUEST.map( ( it ) => `**/${ it }.test.mjs` ) : [];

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
			project( 'browser', {
				testTimeout: 300_000,
				hookTimeout: 300_000,
				exclude: [ ...defaultExclude, ...exclude ],
			} ),
		],
	},
} );
