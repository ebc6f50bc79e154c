// `npm test`. Arguments go to vitest: `npm test -- unit/transform`, `npm test -- preset.test -t styles`.
// CONTRIBUTING.md describes the flags, and test/tiers.mjs says which files are in each tier.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { setUp, step } from './setup.mjs';

await setUp();
const { provideBrowser } = await import( '../test/support/browser.mjs' );
const { tools } = await import( '../test/support/folders.mjs' );
const { toolCommand } = await import( '../test/support/project.mjs' );
const { provideToolchain, RELEASES, USUAL } = await import( '../test/support/toolchains.mjs' );
const { provideWordPress } = await import( '../test/support/wordpress/site.mjs' );
const { choosesTests } = await import( '../test/support/arguments.mjs' );

const SEED = process.env.SEED ?? String( randomInt( 2 ** 31 ) );

/** Each has a flag that runs all of its tests. `--platforms` runs a short list on each. */
const PLATFORMS = {
	'--windows': [ { TEST_TIER: 'platform' }, 'platforms/windows' ],
	'--webkit': [ { TEST_TIER: 'platform' }, 'platforms/webkit' ],
	'--nginx': [ { TEST_TIER: 'platform' }, 'platforms/nginx' ],
};
const inFull = ( [ variables, ...files ] ) => [ [ { ...variables, EVERYTHING: '1' }, ...files ] ];

/** Each flag stands for some runs of vitest: their variables, and the files to run. */
const RUNS = {
	'--slow': [ [ { TEST_TIER: 'slow' } ] ],
	'--firefox': [ [ { TEST_BROWSER: 'firefox' }, 'blocks-vite', 'safety/start' ] ],
	'--toolchains': [
		[ { TOOLCHAINS: 'all' }, 'browser/toolchains', 'browser/parity' ],
		...Object.keys( RELEASES ).flatMap( ( WP_SCRIPTS ) =>
			[ 'rspack', 'webpack' ].map( ( BUNDLER ) => [ { WP_SCRIPTS, BUNDLER }, 'theme/start' ] )
		),
	],
	'--everything': [
		[ { EVERYTHING: '1', SCENARIOS: 'all', SEED } ],
		[ { BUNDLER: 'webpack' }, 'webpack-sites', 'theme/start', 'build-output' ],
		[ { DATABASE: 'mariadb' }, 'migrate/migrate' ],
	],
	'--platforms': Object.values( PLATFORMS ),
	...Object.fromEntries(
		Object.entries( PLATFORMS ).map( ( [ name, run ] ) => [ name, inFull( run ) ] )
	),
	'--download': [],
};

const flag = process.argv.find( ( arg ) => Object.hasOwn( RUNS, arg ) );
const args = process.argv.slice( 2 ).filter( ( arg ) => arg !== flag );
const { namesFiles, namesTests } = choosesTests( args );

// Tests fetch these when they need them. In a whole run, that must not count towards a time limit.
if ( ! namesFiles && ! namesTests ) {
	const needsOlderTools = /^--(slow|toolchains|everything|download)$/.test( flag );
	step( `Providing WordPress${ needsOlderTools ? ', older toolchains' : '' } and a browser` );
	await Promise.all( [
		provideWordPress( 'current' ),
		provideBrowser(),
		...( needsOlderTools
			? [ provideWordPress( 'oldest' ), ...USUAL.map( provideToolchain ) ]
			: [] ),
	] ).catch( ( error ) => {
		console.error( error.message );
		process.exit( 1 );
	} );
}

const runs = RUNS[ flag ] ?? [ [ namesFiles || namesTests ? {} : { TEST_TIER: 'quick' } ] ];
for ( const [ variables, ...files ] of runs ) {
	const env = { ...process.env, ...variables };
	if ( flag ) {
		step( `With ${ new URLSearchParams( variables ) }` );
	}
	await provideToolchain( env.WP_SCRIPTS ?? 'newest' );
	const [ node, ...vitest ] = toolCommand(
		'vitest',
		'run',
		...( namesFiles ? [] : files ),
		...args
	);
	const { status } = spawnSync( node, vitest, { cwd: tools, env, stdio: 'inherit' } );
	process.exitCode ||= status ?? 1;
}

if ( flag === '--everything' ) {
	console.log( `The random tests had the seed ${ SEED }. To repeat them, set SEED=${ SEED }.` );
}
