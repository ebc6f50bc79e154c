import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { durationsReporter } from './support/durations.mjs';
import { findTestFiles, rankOf, tierOf } from './tiers.mjs';

// scripts/test.mjs names a tier, unless the user has named files or tests.
const tiers = process.env.TEST_TIER ? [ process.env.TEST_TIER ] : [ 'quick', 'slow', 'extra' ];
const files = findTestFiles().filter( ( file ) => tiers.includes( tierOf( file ) ) );

const projectOf = ( file ) => file.match( /^(browser|runtime)\// )?.[ 1 ] ?? 'unit';
const project = ( name, options ) => ( {
	test: {
		name,
		include: files.filter( ( file ) => projectOf( file ) === name ),
		globals: true,
		...options,
	},
} );

class LongestFirst extends BaseSequencer {
	async sort( specifications ) {
		const sorted = await super.sort( specifications );
		return sorted.sort( ( a, b ) => rankOf( a.moduleId ) - rankOf( b.moduleId ) );
	}
}

export default defineConfig( {
	test: {
		// A browser test runs a bundler, PHP and Chromium, but mostly one of them at a time.
		maxWorkers: Math.max( 2, Math.floor( availableParallelism() / 2 ) ),
		sequence: { sequencer: LongestFirst },
		reporters: [ durationsReporter, 'default' ],
		projects: [
			project( 'unit', { testTimeout: 60_000 } ),
			project( 'runtime', { testTimeout: 120_000, hookTimeout: 120_000 } ),
			project( 'browser', { testTimeout: 300_000, hookTimeout: 300_000 } ),
		],
	},
} );
