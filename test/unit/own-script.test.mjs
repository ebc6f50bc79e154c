// What a bare `start` takes from the scripts in package.json.
import { createRequire } from 'node:module';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { createProject } from '../support/index.mjs';

const { withOwnScript } = createRequire( import.meta.url )(
	'../../dist/src/cli/start/own-script.js'
);

afterEach( () => vi.unstubAllEnvs() );

function plan( scripts, args = [] ) {
	const project = createProject( { 'package.json': { scripts } }, { withPackage: false } );
	onTestFinished( project.remove );
	return withOwnScript( args, project.dir );
}

test.each( [
	[ 'wp-scripts start --blocks-manifest', [ '--blocks-manifest' ], {} ],
	[
		'wp-scripts start --hot a.js "b c.js" --output-path=out',
		[ 'a.js', 'b c.js', '--output-path=out' ],
		{},
	],
	[ 'wp-scripts start --source-path=src\\blocks', [ '--source-path=src\\blocks' ], {} ],
	[ 'WP_EXPERIMENTAL_MODULES=true wp-scripts start', [], { WP_EXPERIMENTAL_MODULES: 'true' } ],
	[
		'cross-env A="b c" D=e=f npx wp-scripts start -c x.js',
		[ '-c', 'x.js' ],
		{ A: 'b c', D: 'e=f' },
	],
	[ 'rimraf build && wp-scripts start --webpack-copy-php', [ '--webpack-copy-php' ], {} ],
] )( 'it takes %s, and says so', ( start, args, env ) => {
	expect( plan( { start, build: 'wp-scripts build --other' }, [ '--port', '1' ] ) ).toEqual( {
		args: [ ...args, '--port', '1' ],
		env,
		note: `Using the options of the "start" script in package.json: ${ start }`,
	} );
} );

test.each( [
	'wp-scripts start src/*.js',
	'wp-scripts start --output-path=$OUT',
	'wp-scripts start --output-path=%OUT%',
	'cd blocks && wp-scripts start --a',
	'export A=1 && wp-scripts start',
	'dotenv -- wp-scripts start --a',
	'concurrently "wp-scripts start --a" "sass --watch"',
	'wp-scripts start --a & wp-scripts start --b',
	'wp-scripts start --a | tee log',
	'NODE_ENV=production wp-scripts start',
] )( 'it takes nothing from %s, and says what to type', ( start ) => {
	const { note, ...command } = plan( { start } );
	expect( command ).toEqual( { args: [], env: {} } );
	expect( note ).toContain( 'cannot be copied' );
	expect( note ).toContain( start.replaceAll( 'wp-scripts', 'npx wp-block-refresh' ) );
} );

test( 'of several scripts it takes none, unless they build the same', () => {
	const scripts = { start: 'wp-scripts start --a', 'start:admin': 'wp-scripts start admin.js' };
	expect( plan( scripts ) ).toEqual( {
		args: [],
		env: {},
		note: [
			"package.json has several scripts that run wp-scripts start, so this build has wp-scripts' defaults. To build what a script builds, type:",
			'  For "start":  npx wp-block-refresh start --a',
			'  For "start:admin":  npx wp-block-refresh start admin.js',
		].join( '\n' ),
	} );
	const same = { start: 'wp-scripts start --a', hot: 'wp-scripts start --hot --a' };
	expect( plan( same ).args ).toEqual( [ '--a' ] );
} );

test.each( [ [ [ 'a.js' ] ], [ [ '--output-path', 'out' ] ], [ [ '--experimental-modules' ] ] ] )(
	'%j says what to build, so nothing is added',
	( args ) => {
		expect( plan( { start: 'wp-scripts start --a' }, args ) ).toEqual( { args, env: {} } );
	}
);

test( "one of the project's own hot scripts never gets the flags of a build that runs beside it", () => {
	vi.stubEnv( 'npm_lifecycle_event', 'hot:main' );
	const hot = { 'hot:main': 'wp-block-refresh start' };
	expect( plan( { ...hot, 'start:admin': 'wp-scripts start admin.js' } ) ).toEqual( {
		args: [],
		env: {},
	} );
	expect( plan( { ...hot, start: 'wp-scripts start --a' } ).args ).toEqual( [ '--a' ] );
} );

test( 'a script with no options needs no note', () => {
	expect( plan( { start: 'wp-scripts start' } ).note ).toBeUndefined();
} );
