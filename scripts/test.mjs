// `npm test`. Arguments go to vitest: `npm test -- unit/transform`, `npm test -- preset.test -t styles`.
import { spawnSync } from 'node:child_process';
import { setUp, step } from './setup.mjs';

await setUp();
const { tools } = await import( '../test/support/folders.mjs' );
const { toolCommand } = await import( '../test/support/project.mjs' );
const { provideToolchain, RELEASES, USUAL } = await import( '../test/support/toolchains.mjs' );

/** What CI has no time for. Each flag stands for some runs: variables, and the files to run. */
const LONGER = {
	'--firefox': [ [ { TEST_BROWSER: 'firefox' }, 'blocks-vite', 'safety/start' ] ],
	'--toolchains': [
		[ { TOOLCHAINS: 'all' }, 'browser/toolchains' ],
		...Object.keys( RELEASES ).flatMap( ( WP_SCRIPTS ) =>
			[ 'rspack', 'webpack' ].map( ( BUNDLER ) => [ { WP_SCRIPTS, BUNDLER }, 'theme/start' ] )
		),
	],
	'--everything': [
		[ { EVERYTHING: '1', SCENARIOS: 'all' } ],
		[ { BUNDLER: 'webpack' }, 'webpack-sites', 'theme/start' ],
	],
};

const flag = process.argv.find( ( arg ) => Object.hasOwn( LONGER, arg ) );
const args = process.argv.slice( 2 ).filter( ( arg ) => arg !== flag );

// Tests fetch these when they need them. For a whole run, no test's time should go on it.
if ( args.length === 0 ) {
	const { provideBrowser } = await import( '../test/support/browser.mjs' );
	const { provideWordPress } = await import( '../test/support/wordpress/site.mjs' );
	step( 'Providing WordPress, a browser and older toolchains' );
	await Promise.all( [
		provideWordPress( 'current' ),
		provideWordPress( 'oldest' ),
		provideBrowser(),
		...( flag === '--firefox' ? [] : USUAL.map( provideToolchain ) ),
	] ).catch( ( error ) => {
		console.error( error.message );
		process.exit( 1 );
	} );
}

const runs = LONGER[ flag ] ?? [ [ args.length ? {} : { USUAL_RUN: '1' } ] ];
for ( const [ variables, ...files ] of runs ) {
	const env = { ...process.env, ...variables };
	if ( flag ) {
		step( `With ${ new URLSearchParams( variables ) }` );
	}
	await provideToolchain( env.WP_SCRIPTS ?? 'newest' );
	const [ node, ...vitest ] = toolCommand( 'vitest', 'run', ...( args.length ? args : files ) );
	const { status } = spawnSync( node, vitest, { cwd: tools, env, stdio: 'inherit' } );
	process.exitCode ||= status ?? 1;
}
