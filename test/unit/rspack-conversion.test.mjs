// What `start` decides from a project's configs, before anything is built.
import { createRequire } from 'node:module';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createProject } from '../support/index.mjs';

const require = createRequire( import.meta.url );
const { resolveProject } = require( '../../dist/src/project' );
const { whyBabel } = require( '../../dist/src/bundlers/rspack/babel-to-swc' );
const { withCache } = require( '../../dist/src/bundlers/rspack/cache' );
const { checkForRspack } = require( '../../dist/src/bundlers/rspack/convert' );
const { rspackCliEngine } = require( '../../dist/src/bundlers/rspack/engine' );
const { loadRspack } = require( '../../dist/src/bundlers/rspack/load' );

function create( files, options ) {
	const project = createProject( files, { withPackage: false, ...options } );
	onTestFinished( () => project.remove() );
	return project;
}

const resolved = ( { dir } ) => resolveProject( { root: dir, configs: [] } );

const PRESET = '@wordpress/babel-preset-default';

describe( 'a Babel config', () => {
	const causeFor = ( config ) =>
		whyBabel( {}, resolved( create( { 'babel.config.json': config } ) ) );

	test( 'gets SWC if its options change no meaning', () => {
		const env = [ '@babel/preset-env', { targets: 'defaults', modules: false } ];
		expect( causeFor( { presets: [ env, PRESET ] } ) ).toBeUndefined();
	} );

	test.each( [
		[
			{ presets: [ [ '@babel/preset-env', { loose: true } ], PRESET ] },
			/preset-env the option "loose"/,
		],
		[
			{
				presets: [
					PRESET,
					[ '@babel/preset-typescript', { onlyRemoveTypeImports: true } ],
				],
			},
			/preset-typescript the option "onlyRemoveTypeImports"/,
		],
		[
			{ presets: [ PRESET ], assumptions: { setPublicClassFields: true } },
			/sets "assumptions"/,
		],
	] )( 'keeps Babel if one may: %j', ( config, cause ) => {
		expect( causeFor( config ) ).toMatch( cause );
	} );

	test( 'keeps Babel for such an option in the webpack config too', () => {
		const presets = [ PRESET, [ '@babel/preset-env', { loose: true } ] ];
		const options = { babelrc: false, configFile: false, presets };
		expect( whyBabel( options, resolved( create( {} ) ) ) ).toMatch( /the option "loose"/ );
	} );
} );

test.each( [
	[ { output: { charset: false } }, /sets output\.charset/ ],
	[ { optimization: { splitChunks: { cacheGroups: { vendor: /vendor/ } } } }, /group "vendor"/ ],
] )( 'a setting that Rspack would ignore needs webpack: %j', ( config, cause ) => {
	expect( () => checkForRspack( config, loadRspack() ) ).toThrow( cause );
} );

test.each( [ 'pnpm-lock.yaml', 'node_modules/.package-lock.json' ] )(
	"the cache is dropped when the workspace's %s changes",
	( file ) => {
		const workspace = create( { [ file ]: 'one' } );
		const project = resolved( create( {}, { parent: workspace.path( 'plugins' ) } ) );
		const version = () => withCache( {}, 0, project ).cache.version;
		const before = version();
		expect( version() ).toBe( before );
		workspace.write( { [ file ]: 'another' } );
		expect( version() ).not.toBe( before );
	}
);

describe( 'withBlockRefresh on Rspack', () => {
	const Extraction = require( '@wordpress/dependency-extraction-webpack-plugin' );

	async function build( ...plugins ) {
		const project = create( { 'src/index.js': `import '@wordpress/hooks';` } );
		const warnings = [];
		const logger = { warn: ( ...args ) => warnings.push( args.join( ' ' ) ) };
		const compiler = loadRspack()(
			rspackCliEngine.prepare( {
				context: project.dir,
				mode: 'development',
				output: { path: project.path( 'build' ) },
				infrastructureLogging: { level: 'warn', console: logger },
				plugins,
			} )
		);
		await new Promise( ( resolve, reject ) =>
			compiler.run( ( error ) =>
				compiler.close( () => ( error ? reject( error ) : resolve() ) )
			)
		);
		return { project, warnings };
	}

	test( 'runs a subclass of the dependency extraction plugin', async () => {
		const { project, warnings } = await build( new ( class Shop extends Extraction {} )() );
		expect( project.read( 'build/main.asset.php' ) ).toContain( `array('wp-hooks')` );
		expect( warnings ).toEqual( [] );
	} );

	test( 'names a plugin that it does not know', async () => {
		const { warnings } = await build(
			new ( class Stamp {
				apply() {}
			} )(),
			new ( loadRspack().BannerPlugin )( 'Acme' )
		);
		expect( warnings ).toEqual( [
			expect.stringMatching( /The plugin Stamp runs on Rspack as it is/ ),
		] );
	} );

	test( 'stops if the dependency extraction plugin no longer works as we expect', async () => {
		class Changed extends Extraction {
			apply() {}
		}
		await expect( build( new Changed() ) ).rejects.toThrow(
			/no longer applies its externalsPlugin/
		);
	} );
} );
