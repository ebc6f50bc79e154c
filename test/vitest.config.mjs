import { defineConfig } from 'vitest/config';

const project = ( name, options ) => ( {
	test: { name, include: [ `${ name }/**/*.test.mjs` ], globals: true, ...options },
} );

export default defineConfig( {
	test: {
		projects: [
			project( 'unit', { testTimeout: 60_000 } ),
			project( 'runtime', { testTimeout: 120_000, hookTimeout: 120_000 } ),
			project( 'browser', { testTimeout: 180_000, hookTimeout: 300_000 } ),
		],
	},
} );
