import { createRequire } from 'node:module';
import { afterEach, describe, expect, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { BLOCKS, NO_BLOCK, plainBlock, WEBPACK_CONFIG } from '../browser/webpack/projects.mjs';
import { readFolder } from '../support/folders.mjs';
import { createProject, wpScripts } from '../support/index.mjs';

const { withBlockRefresh } = createRequire( import.meta.url )(
	'../../dist/src/bundlers/webpack/index.js'
);

let project;
afterEach( () => project?.remove() );

const count = ( text, part ) => text.split( part ).length - 1;

const readBuild = () => readFolder( project.path( 'build' ) );

test( 'the production build is byte-identical', { timeout: 180_000 }, async () => {
	project = createProject( BLOCKS );
	const build = async () => {
		project.write( { build: null } );
		await project.run( wpScripts( 'build', '--experimental-modules' ) );
		return readBuild();
	};
	const withIt = await build();
	project.edit(
		'webpack.config.js',
		/const \{ withBlockRefresh.*/,
		'const withBlockRefresh = ( config ) => config;'
	);

	expect( Object.keys( withIt ) ).toEqual(
		expect.arrayContaining( [
			'card/index.js',
			'card/index-rtl.css',
			'bare/block.json',
			'interactive/view.js',
			'first.js',
		] )
	);
	expect( await build() ).toEqual( withIt );
} );

describe( 'its arguments', () => {
	const config = Object.freeze( { mode: 'production', entry: './a.js' } );

	test( 'may be whatever a webpack.config.js exports', async () => {
		expect( withBlockRefresh( config ) ).toBe( config );
		expect( withBlockRefresh( [ config, config ] ) ).toEqual( [ config, config ] );
		expect( await withBlockRefresh( Promise.resolve( config ) ) ).toBe( config );
		expect( await withBlockRefresh( async ( name ) => ( { name } ) )( 'env' ) ).toEqual( {
			name: 'env',
		} );
	} );

	test.each( [
		[ undefined, {}, /needs a webpack config .* got undefined/ ],
		[ config, { sight: 'http://a.test' }, /no option "sight"/ ],
		[ config, { site: 'acme.test' }, /"acme.test" is not a site's address/ ],
		[ config, { site: [ 'https://*.test' ] }, /is not a site's address/ ],
	] )( 'are checked: %j, %j', ( given, options, message ) => {
		expect( () => withBlockRefresh( given, options ) ).toThrow( message );
	} );
} );

describe( 'under --hot', { timeout: 180_000 }, () => {
	const COMPONENT = `
		import { useState } from '@wordpress/element';
		export function Counter() {
			return useState( 0 )[ 0 ];
		}`;

	test.each( [
		[ 'the preset', 'wp-block-refresh/preset' ],
		[ 'a Babel config that lacks Fast Refresh', '@wordpress/babel-preset-default' ],
	] )( 'beside %s, the transform and Fast Refresh each run once', async ( _, preset ) => {
		project = createProject( {
			...NO_BLOCK,
			'babel.config.js': `module.exports = { presets: [ '${ preset }' ] };`,
			'src/index.js': NO_BLOCK[ 'src/index.js' ] + COMPONENT,
		} );
		await project.startDevServer();
		const bundle = project.read( 'build/index.js' );
		expect( count( bundle, '.track(' ) ).toBe( 1 );
		expect( count( bundle, '$Refresh$.signature()' ) ).toBe( 1 );
	} );

	test( 'a config that is wrapped twice is refused', async () => {
		project = createProject( {
			...NO_BLOCK,
			'webpack.config.js': `
				const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
				const base = withBlockRefresh( require( '@wordpress/scripts/config/webpack.config' ) );
				module.exports = withBlockRefresh( { ...base } );`,
		} );
		await expect( project.startDevServer() ).rejects.toThrow(
			/already wrapped\. Call it once/
		);
	} );

	test( "swc-loader gets the wasm plugin, and the user's settings stay", async () => {
		project = createProject( {
			'src/index.js': NO_BLOCK[ 'src/index.js' ],
			'src/shared.js': NO_BLOCK[ 'src/shared.js' ],
			'webpack.config.js': `
				const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
				const config = require( '@wordpress/scripts/config/webpack.config' );
				module.exports = withBlockRefresh( {
					...config,
					module: { rules: [ { oneOf: [ { test: /\\.js$/, exclude: /node_modules/, use: 'swc-loader' } ] } ] },
					output: { ...config.output, uniqueName: 'chosen' },
					devtool: 'inline-source-map',
					devServer: { ...config.devServer, onListening: () => console.log( 'Own onListening' ) },
				} );`,
		} );
		const server = await project.startDevServer();
		const bundle = project.read( 'build/index.js' );
		expect( count( bundle, '.track(' ) ).toBe( 1 );
		expect( bundle ).toContain( 'webpackChunkchosen' );
		expect( bundle ).toContain( 'sourceMappingURL=data:' );
		expect( server.output() ).toContain( 'Own onListening' );
	} );

	test( 'a save that begins during a build is built whole', async () => {
		project = createProject( {
			...NO_BLOCK,
			'webpack.config.js': `
				const fs = require( 'fs' );
				const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
				const config = require( '@wordpress/scripts/config/webpack.config' );
				let isSaved = false;
				function saveSlowly( { resource } ) {
					if ( ! isSaved && resource?.endsWith( 'shared.js' ) ) {
						isSaved = true;
						fs.writeFileSync( resource, '' );
						setTimeout( fs.writeFileSync, 300, resource, 'export const shared = "whole";' );
					}
				}
				config.plugins.push( ( { hooks } ) => {
					hooks.compilation.tap( 'Test', ( it ) => it.hooks.buildModule.tap( 'Test', saveSlowly ) );
					hooks.emit.tap( 'Test', ( { assets } ) => {
						console.log( 'Is whole:', /shared = .whole/.test( assets[ 'index.js' ].source() ) );
					} );
				} );
				module.exports = withBlockRefresh( config );`,
		} );
		const server = await project.startDevServer();
		expect( server.output().match( /Is whole: \w+/ )[ 0 ] ).toBe( 'Is whole: true' );
	} );

	test( 'after edits of every kind, the build folder is as a fresh start leaves it', async () => {
		project = createProject( {
			'webpack.config.js': WEBPACK_CONFIG,
			...plainBlock( 'kept' ),
			...plainBlock( 'removed' ),
			'src/kept/index.js': `import './style.scss'; window.version = 'one';`,
			'src/kept/style.scss': 'p { margin-left: 1px; }',
			'src/kept/render.php': 'One',
		} );
		const server = await project.startDevServer();
		const built = ( file ) =>
			eventually(
				() => project.exists( `build/${ file }` ) && project.read( `build/${ file }` )
			);
		// Each edit to a script takes the short cuts, and the next edit must still be noticed.
		let version = 'one';
		const editScript = async () => {
			project.edit( 'src/kept/index.js', `'${ version }'`, `'${ ( version += '+' ) }'` );
			await built( 'kept/index.js' ).toContain( `'${ version }'` );
		};

		await editScript();
		project.edit(
			'src/kept/block.json',
			'"category"',
			'"render": "file:./render.php", "category"'
		);
		await built( 'kept/render.php' ).toBe( 'One' );
		await editScript();
		project.write( { 'src/kept/render.php': 'Two' } );
		await built( 'kept/render.php' ).toBe( 'Two' );
		project.edit( 'src/kept/style.scss', '1px', '2px' );
		await built( 'kept/style-index-rtl.css' ).toContain( 'margin-right: 2px' );
		// A fresh start keeps the runtime in the first script by name, so the new one sorts after `kept`.
		project.write( { ...plainBlock( 'new' ), 'src/removed': null } );
		await editScript();
		await built( 'new/index.js' ).toContain( 'acme/new' );
		await built( 'removed/block.json' ).toBe( false );
		await editScript();
		await built( 'kept/index.js.map' ).toContain( `'${ version }'` );

		// mini-css-extract-plugin puts the time into a script that imports styles, so its hashes differ.
		const BY_TIME = {
			'kept/index.js': /\/\/ \d{13}|(?<="kept\/index\.js",")\w+/g,
			// webpack also adds a query to a source's name if another map of that build has the name.
			'kept/index.js.map': /\/\/ \d{13}|(?<=\.scss)\?\w{4}/g,
			'kept/index.asset.php': /(?<='version' => ')\w+/,
		};
		const comparable = () =>
			Object.entries( readBuild() )
				.filter( ( [ file ] ) => ! file.startsWith( 'block-refresh/' ) )
				.map( ( [ file, text ] ) => [ file, text.replace( BY_TIME[ file ] ?? '', '' ) ] );
		const edited = comparable();
		const map = JSON.parse( project.read( 'build/kept/index.js.map' ) );
		expect( map.sourcesContent ).toContain( project.read( 'src/kept/index.js' ) );

		await server.stop();
		project.write( { build: null } );
		await project.startDevServer( { port: server.port } );
		expect( comparable() ).toEqual( edited );
	} );
} );
