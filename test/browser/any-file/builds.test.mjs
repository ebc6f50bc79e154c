// Files that the bundler does not know, in projects that have a build.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openPostEditor,
	startCommand,
	startSite,
	toolCommand,
	wpScripts,
} from '../../support/index.mjs';
import { provideInstall } from '../../support/toolchains.mjs';
import { append, openConnected, runInit, valueOf } from './page.mjs';

let browser;
beforeAll( async () => {
	browser = await launchBrowser();
} );
afterAll( () => browser?.close() );

const webpackConfig = (
	more
) => `const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
module.exports = withBlockRefresh( { ...require( '@wordpress/scripts/config/webpack.config' ), ...${ JSON.stringify( more ) } } );`;

const BLOCK = {
	'src/card/block.json': {
		...{ apiVersion: 3, name: 'acme/card', title: 'Card', render: 'file:./render.php' },
		...{ editorScript: 'file:./index.js', style: 'file:./style-index.css' },
	},
	'src/card/index.js': `import { registerBlockType } from '@wordpress/blocks';
		import ServerSideRender from '@wordpress/server-side-render';
		import './style.css';
		registerBlockType( 'acme/card', { edit: () => <ServerSideRender block="acme/card" /> } );`,
	'src/card/style.css': '.card { --card: 0 }',
	'src/card/render.php': '<p class="card z-10">render-0</p>',
};

/** Each is told of the folder `outer`, and of `globbed` by a glob, in its own way. */
const SET_UPS = {
	start: {
		files: ( { globbed } ) => ( {
			...BLOCK,
			'webpack.config.js': webpackConfig( { devServer: { watchFiles: [ globbed ] } } ),
		} ),
		command: ( project, { outer } ) =>
			startCommand( project, '--watch', outer, '--watch-options-poll', '100' ),
	},
	withBlockRefresh: {
		files: ( { outer, globbed } ) => ( {
			...BLOCK,
			'webpack.config.js': webpackConfig( {
				devServer: { watchFiles: { paths: [ outer, globbed ] } },
			} ),
		} ),
		command: () => wpScripts( 'start', '--hot' ),
	},
	Vite: {
		files: ( { outer, globbed } ) => ( {
			'assets.json': {
				assets: { enqueue_block_editor_assets: [ { path: '/js/editor', ext: 'js' } ] },
			},
			'src/js/editor.js': 'window.isEditor = true;',
			'vite.config.mjs': `import blockRefresh from 'wp-block-refresh/vite';
				export default { plugins: [ blockRefresh( { watch: ${ JSON.stringify( [ outer, globbed ] ) } } ) ] };`,
		} ),
		command: () => toolCommand( 'vite' ),
	},
};

test.each( Object.keys( SET_UPS ) )(
	'%s follows them on a page that has none of its scripts',
	async ( name ) => {
		const others = createProject(
			{
				'outer/a.php': 'outer-0',
				'globbed/views/a.twig': 'globbed-0',
				'linked/a.php': 'linked-0',
			},
			{ withPackage: false }
		);
		const paths = {
			outer: others.path( 'outer' ),
			globbed: `${ others.path( 'globbed' ) }/**/*.twig`,
		};
		const included = [ 'inc.php', 'build/by-hand.php', 'lib/a.php', 'src/inlined.js' ].concat(
			[ 'outer/a.php', 'globbed/views/a.twig' ].map(
				( it ) => `../${ path.basename( others.dir ) }/${ it }`
			)
		);
		const project = createProject( {
			...SET_UPS[ name ].files( paths ),
			'package.json': {
				name: 'any-file',
				scripts: name === 'Vite' ? {} : { start: 'wp-scripts start' },
			},
			'plugin.php': `${ BLOCKS_PLUGIN }
			add_action( 'wp_enqueue_scripts', function () {
				wp_enqueue_style( 'plain', plugins_url( 'plain.css', __FILE__ ) );
				wp_enqueue_script( 'plain', plugins_url( 'plain.js', __FILE__ ) );
			} );
			add_action( 'wp_footer', function () {
				foreach ( ${ JSON.stringify( included ) } as $file ) {
					include __DIR__ . "/$file";
				}
			} );`,
			...{
				'inc.php': 'inc-0',
				'src/inlined.js': 'inlined-0',
				'build/by-hand.php': 'hand-0',
				'.env': 'SECRET=1',
				'auth.json': { SECRET: 1 },
				'public/class-acme.php': 'SECRET',
			},
			...{ 'plain.css': ':root { --plain: 0 }', 'plain.js': 'window.plain = 0;' },
			'sub/style.css': '/* Theme Name: Sub */',
			'sub/theme.json': { version: 3, settings: { custom: { sub: 'a' } } },
			'sub/templates/index.html': '<p>template-0</p>',
		} );
		onTestFinished( () => Promise.all( [ project.remove(), others.remove() ] ) );
		fs.symlinkSync( others.path( 'linked' ), project.path( 'lib' ), 'junction' );
		await runInit( project );
		const [ server, site ] = await Promise.all( [
			project.startDevServer( {
				command: ( port ) => [
					...SET_UPS[ name ].command( project, paths ),
					'--port',
					String( port ),
				],
			} ),
			startSite( { plugins: [ project.dir ], themes: [ project.path( 'sub' ) ] } ),
		] );
		onTestFinished( site.stop );
		onTestFailed( () => console.log( server.output(), site.log() ) );
		const tab = await openConnected( browser, `${ site.url }/` );
		onTestFinished( tab.close );

		for ( const [ folder, file, text ] of [
			[ project, 'inc.php', 'inc' ],
			[ project, 'src/inlined.js', 'inlined' ],
			[ project, 'build/by-hand.php', 'hand' ],
			[ project, 'sub/templates/index.html', 'template' ],
			[ others, 'linked/a.php', 'linked' ],
			[ others, 'outer/a.php', 'outer' ],
			[ others, 'globbed/views/a.twig', 'globbed' ],
		] ) {
			folder.edit( file, `${ text }-0`, `${ text }-1` );
			await eventually( tab.text ).toContain( `${ text }-1` );
		}
		project.edit( 'sub/theme.json', '"a"', '"b"' );
		await eventually( valueOf( tab.root, '--wp--custom--sub' ) ).toBe( 'b' );
		project.edit( 'plain.css', '0', '1' );
		await eventually( valueOf( tab.root, '--plain' ) ).toBe( '1' );
		expect( tab.reloads() ).toBe( 0 );
		project.edit( 'plain.js', '0', '1' );
		await eventually( () => tab.page.evaluate( () => window.plain ).catch( () => {} ) ).toBe(
			1
		);

		for ( const file of [
			'.env',
			'auth.json',
			'inc.php',
			`@fs${ project.path( 'inc.php' ) }`,
			// Both dev servers serve the folder `public` at their root, and Vite resolves module names.
			'class-acme.php',
			'auth',
			'@id//inc.php?raw',
			`@fs${ project.path( 'inc.php' ) }/`,
		] ) {
			const response = await fetch( `http://localhost:${ server.port }/${ file }` );
			expect( response.status, file ).toBeGreaterThanOrEqual( 400 );
		}
	}
);

const BUNDLERS = process.env.EVERYTHING ? [ 'rspack', 'webpack' ] : [ 'rspack' ];

test.each( BUNDLERS )(
	'with Tailwind 4 on %s, a save of render.php changes markup and styles in one build',
	async ( bundler ) => {
		const packages = await provideInstall( 'tailwind-4.3.5', '2026-12-24', [
			'@tailwindcss/postcss@4.3.5',
		] );
		const installed = ( name ) => JSON.stringify( path.join( packages, 'node_modules', name ) );
		const project = createProject(
			{
				...BLOCK,
				'package.json': { name: 'tailwind', scripts: { start: 'wp-scripts start' } },
				'plugin.php': `${ BLOCKS_PLUGIN }
			add_action( 'wp_enqueue_scripts', fn() => wp_enqueue_script( 'plain', plugins_url( 'plain.js', __FILE__ ) ) );`,
				'plain.js': 'window.plain = 0;',
				'src/card/style.css': `@import ${ installed( 'tailwindcss/utilities.css' ) };`,
				'postcss.config.js': `module.exports = { plugins: [ require( ${ installed( '@tailwindcss/postcss/dist/index.js' ) } ) ] };`,
			},
			{ name: 'tailwind' }
		);
		onTestFinished( project.remove );
		// Tailwind leaves out what Git ignores, which in this checkout is the whole scratch folder.
		await project.run( [ 'git', 'init', '--quiet' ] );
		await runInit( project );
		const [ server, site ] = await Promise.all( [
			project.startDevServer( {
				command: ( port ) =>
					startCommand( project, '--bundler', bundler, '--port', String( port ) ),
				env: { DEBUG: 'wp-block-refresh' },
			} ),
			startSite( { plugins: [ project.dir ] } ),
		] );
		onTestFinished( site.stop );
		onTestFailed( () => console.log( server.output(), site.log() ) );
		const content = '<!-- wp:acme/card /-->';
		const editor = await openPostEditor( browser, site, { content } );
		const tab = await openConnected(
			browser,
			`${ site.url }/?p=${ await site.createPost( content ) }`
		);
		onTestFinished( () => Promise.all( [ editor.close(), tab.close() ] ) );

		const from = server.output().length;
		project.edit( 'src/card/render.php', 'z-10">render-0', 'z-20">render-1' );
		for ( const card of [ tab.page.locator( '.card' ), editor.canvas.locator( '.card' ) ] ) {
			await eventually( () => card.textContent() ).toBe( 'render-1' );
			await eventually( valueOf( card, 'z-index' ) ).toBe( '20' );
		}
		expect( [ tab.reloads(), editor.reloads() ] ).toEqual( [ 0, 0 ] );
		expect(
			server
				.output()
				.slice( from )
				.match( /The bundler builds.*/g )
		).toEqual( [ expect.stringContaining( path.join( 'src', 'card', 'render.php' ) ) ] );

		// Tailwind reads this script too, which does not make it part of the build.
		append( project, 'plain.js', 'window.plain = 1;' );
		await eventually( () => tab.page.evaluate( () => window.plain ).catch( () => {} ) ).toBe(
			1
		);
	}
);
