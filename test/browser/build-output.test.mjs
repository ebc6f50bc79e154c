// Saves that a plain hot update does not show: of workers, of entries themselves, and of what other
// tools do to the build. One project, site and dev server serve all. `BUNDLER=webpack` runs it on webpack.
import fs from 'node:fs';
import path from 'node:path';
import {
	afterAll,
	beforeAll,
	beforeEach,
	expect,
	onTestFailed,
	onTestFinished,
	test,
} from 'vitest';
import { eventually } from '../support/eventually.mjs';
import {
	createProject,
	launchBrowser,
	openPostEditor,
	startCommand,
	startSite,
	wpScripts,
} from '../support/index.mjs';
import { openConnected, runInit, valueOf } from './any-file/page.mjs';

const { BUNDLER = 'rspack', EVERYTHING, SCREENSHOTS } = process.env;

const block = ( name, fields = {} ) => ( {
	[ `src/${ name }/block.json` ]: {
		...{ apiVersion: 3, name: `acme/${ name }`, title: name, editorScript: 'file:./index.js' },
		attributes: { word: { type: 'string' } },
		...fields,
	},
	[ `src/${ name }/index.js` ]: `import { registerBlockType } from '@wordpress/blocks';
		registerBlockType( 'acme/${ name }', { edit: ( { attributes } ) => <p className="${ name }">${ name }-1 { attributes.word }</p> } );`,
} );

const element = ( tag ) => `class Badge extends HTMLElement {
	connectedCallback() { this.textContent = '${ tag }-1'; }
}`;

/** The front page has the script or the module that the cookie `with` names, and no other of the project's. */
const SCRIPTS = {
	'src/pages/search.js': `const worker = new Worker( new URL( './worker.js', import.meta.url ) );
		worker.onmessage = ( { data } ) => document.body.append( data );`,
	'src/pages/worker.js': "import { word } from './word'; postMessage( word );",
	'src/pages/word.js': "export const word = 'worker-1';",

	'src/pages/elements.js': `import { addFilter } from '@wordpress/hooks';
		import './badge';
		import './late-badge';
		addFilter( 'acme.value', 'acme', ( it ) => it );`,
	'src/pages/badge.js': `export ${ element( 'acme-badge' ) }
		customElements.define( 'acme-badge', Badge );`,
	// The first definition comes from an event, when no module is running.
	'src/pages/late-badge.js': `export ${ element( 'acme-late' ) }
		const define = () => customElements.define( 'acme-late', Badge );
		window.addEventListener( 'pageshow', define );
		if ( document.readyState === 'complete' ) define();`,

	'src/pages/app.js': `import { createRoot } from '@wordpress/element';
		import App from './app-view';
		const initialize = ( id ) => createRoot( document.getElementById( id ) ).render( <App title="title-1" /> );
		window.acme = { initialize };`,
	'src/pages/app-view.js':
		'export default function App( { title } ) { return <p>{ title } view-1</p>; }',

	'src/pages/look.js': "import './look.scss';",
	'src/pages/look.scss': '$size: 1; :root { --look: #{ $size } }',

	'src/pages/counter.js': `import { store } from '@wordpress/interactivity';
		const { state } = store( 'acme', {
			state: { count: 0, get text() { return 'module-1 ' + state.count; } },
			actions: { add() { state.count++; } },
		} );`,
};

const CONFIG = `const [ scripts, modules ] = require( '@wordpress/scripts/config/webpack.config' );
const MiniCssExtractPlugin = require( 'mini-css-extract-plugin' );
const pages = ( ...names ) => Object.fromEntries( names.map( ( it ) => [ it, './src/pages/' + it + '.js' ] ) );
class Manifest {
	apply( { hooks, webpack } ) {
		hooks.thisCompilation.tap( 'Manifest', ( compilation ) =>
			compilation.hooks.processAssets.tap( { name: 'Manifest', stage: 5000 }, ( assets ) => {
				const look = Object.keys( assets ).find( ( it ) => /^look\\.\\w+\\.css$/.test( it ) );
				compilation.emitAsset( 'manifest.json', new webpack.sources.RawSource( JSON.stringify( { look } ) ) );
			} ) );
	}
}
const hashed = ( it ) => it instanceof MiniCssExtractPlugin ? new MiniCssExtractPlugin( { filename: '[name].[contenthash].css' } ) : it;
module.exports = [
	{
		...scripts,
		entry: () => ( { ...scripts.entry(), ...pages( 'search', 'elements', 'app', 'look' ) } ),
		plugins: [ ...scripts.plugins.map( hashed ), new Manifest() ],
	},
	{ ...modules, entry: pages( 'counter' ) },
];`;

const PLUGIN = `<?php /* Plugin Name: Build output */
add_action( 'init', function () {
	if ( is_file( __DIR__ . '/build/blocks-manifest.php' ) ) {
		wp_register_block_metadata_collection( __DIR__ . '/build', __DIR__ . '/build/blocks-manifest.php' );
	}
	array_map( 'register_block_type', glob( __DIR__ . '/build/*/block.json' ) );
} );
add_action( 'enqueue_block_assets', function () {
	$manifest = json_decode( file_get_contents( __DIR__ . '/build/manifest.json' ) );
	wp_enqueue_style( 'look', plugins_url( "build/$manifest->look", __FILE__ ) );
} );
add_action( 'wp_enqueue_scripts', function () {
	$name = $_COOKIE['with'] ?? 'look';
	$asset = require __DIR__ . "/build/$name.asset.php";
	$enqueue = 'counter' === $name ? 'wp_enqueue_script_module' : 'wp_enqueue_script';
	$enqueue( $name, plugins_url( "build/$name.js", __FILE__ ), $asset['dependencies'], $asset['version'], array( 'in_footer' => true ) );
	wp_add_inline_script( 'app', 'window.acme.initialize( "app" );' );
} );
add_action( 'wp_footer', function () { ?>
	<div id="app"></div><acme-badge></acme-badge><acme-late></acme-late><p>footer-1</p>
	<div data-wp-interactive="acme"><button id="add" data-wp-on--click="actions.add" data-wp-text="state.text"></button></div>
<?php }, 1 );
// As optimisers do, this serves a copy of a script from a folder of its own.
add_filter( 'script_loader_src', function ( $url, $handle ) {
	if ( empty( $_COOKIE['optimise'] ) || ! str_starts_with( $handle, 'acme-' ) ) {
		return $url;
	}
	wp_mkdir_p( WP_CONTENT_DIR . '/cache/js' );
	copy( __DIR__ . strstr( strtok( $url, '?' ), '/build/' ), WP_CONTENT_DIR . "/cache/js/$handle.js" );
	return content_url( "cache/js/$handle.js" );
}, 10, 2 );
`;

let project, server, site, browser, editor, from;
const output = () => server.output().slice( from );

const serve = () =>
	project.startDevServer( {
		command: ( port ) =>
			startCommand(
				project,
				'--experimental-modules',
				'--bundler',
				BUNDLER,
				'--port',
				String( port )
			),
		port: server?.port,
	} );

beforeAll( async () => {
	project = createProject( {
		...SCRIPTS,
		...block( 'card' ),
		...block( 'note', { render: 'file:./render.php' } ),
		'src/note/render.php': '<p>rendered</p>',
		'webpack.config.js': CONFIG,
		'plugin.php': PLUGIN,
		'package.json': { name: 'build-output', scripts: { start: 'wp-scripts start' } },
	} );
	[ server, browser ] = await Promise.all( [ serve(), launchBrowser() ] );
	site = await startSite( { plugins: [ project.dir ] } );
	editor = await openPostEditor( browser, site, {
		content: '<!-- wp:acme/card /--><!-- wp:acme/note /-->',
	} );
} );

beforeEach( () => {
	from = server.output().length;
	onTestFailed( () =>
		console.log( output(), site.log().slice( 0, 1000 ), editor.logged( /block-refresh/ ) )
	);
} );

afterAll( async () => {
	await browser?.close();
	await site?.stop();
	await project?.remove();
} );

/** Opens the front page with these cookies, which the plugin reads. */
async function open( cookies ) {
	const storageState = {
		cookies: Object.entries( cookies ).map( ( [ name, value ] ) => ( {
			name,
			value,
			domain: new URL( site.url ).hostname,
			path: '/',
		} ) ),
	};
	const withCookies = { newPage: ( options ) => browser.newPage( { ...options, storageState } ) };
	const tab = await openConnected( withCookies, `${ site.url }/` );
	onTestFinished( tab.close );
	onTestFailed( () => console.log( tab.lines ) );
	return tab;
}

const shown = ( locator ) => () => locator.textContent( { timeout: 1000 } ).catch( () => '' );
const textOf = ( tab ) => shown( tab.page.locator( 'body' ) );
const inCanvas = ( name ) => shown( editor.canvas.locator( `p.${ name }` ) );

async function expectReload( tab, [ file, word ], cause ) {
	await eventually( textOf( tab ) ).toContain( `${ word }-1` );
	const reloads = tab.reloads();
	project.edit( file, `${ word }-1`, `${ word }-2` );
	await eventually( textOf( tab ) ).toContain( `${ word }-2` );
	await eventually( output ).toContain( `Reloaded the page: ${ file } ${ cause }` );
	expect( tab.reloads() ).toBe( reloads + 1 );
	await tab.untilFollowing();
}

test( "an edit to a worker's code reloads the pages that start it, and no other edit does", async () => {
	const tab = await open( { with: 'search' } );
	project.edit( 'src/card/index.js', 'card-1', 'card-2' );
	await eventually( inCanvas( 'card' ) ).toContain( 'card-2' );
	await expectReload( tab, [ 'src/pages/word.js', 'worker' ], 'is part of a web worker' );
	expect( [ tab.reloads(), editor.reloads() ] ).toEqual( [ 1, 0 ] );
	expect( server.output() ).not.toMatch( /Warning|hotUpdateMainFilename/ );
} );

test( 'an edit to a custom element reloads, wherever it was first defined', async () => {
	const tab = await open( { with: 'elements' } );
	for ( const [ file, tag ] of Object.entries( {
		badge: 'acme-badge',
		'late-badge': 'acme-late',
	} ) ) {
		await expectReload(
			tab,
			[ `src/pages/${ file }.js`, tag ],
			`defines the custom element ${ tag }`
		);
	}
	expect( output() ).not.toContain( 'failed' );
} );

test( 'an entry whose function an inline script calls reloads, and its components stay hot', async () => {
	const tab = await open( { with: 'app' } );
	project.edit( 'src/pages/app-view.js', 'view-1', 'view-2' );
	await eventually( textOf( tab ) ).toContain( 'view-2' );
	expect( tab.reloads() ).toBe( 0 );
	await expectReload(
		tab,
		[ 'src/pages/app.js', 'title' ],
		'defines acme.initialize, which an inline script'
	);
} );

test( 'a script module that belongs to no block is hot', async () => {
	const tab = await open( { with: 'counter' } );
	await eventually( textOf( tab ) ).toContain( 'module-1 0' );
	await tab.page.locator( '#add' ).click();
	project.edit( 'src/pages/counter.js', 'module-1', 'module-2' );
	await eventually( textOf( tab ) ).toContain( 'module-2 1' );
	expect( tab.reloads() ).toBe( 0 );
	expect( tab.lines.filter( ( it ) => /error/.test( it.type ) ) ).toEqual( [] );
} );

test( 'a stylesheet with a hash in its name is swapped', async () => {
	const tab = await open( {} );
	const roots = [ tab.root, editor.page.locator( 'html' ), editor.canvas.locator( 'html' ) ];
	// The second edit brings the first name back.
	for ( const size of [ '2', '1', '3' ] ) {
		project.edit( 'src/pages/look.scss', /\d/, size );
		for ( const root of roots ) {
			await eventually( valueOf( root, '--look' ) ).toBe( size );
		}
	}
	expect( output() ).toMatch(
		/Swapped the stylesheet look\.\w+\.css \(src\/pages\/look\.scss\)/
	);
	// The page's next answer has another link than its first.
	project.edit( 'plugin.php', 'footer-1', 'footer-2' );
	await eventually( textOf( tab ) ).toContain( 'footer-2' );
	project.edit( 'src/pages/look.scss', '3', '4' );
	await eventually( valueOf( tab.root, '--look' ) ).toBe( '4' );
	await eventually( () => tab.page.locator( '#look-css' ).count() ).toBe( 1 );
	expect( [ tab.reloads(), editor.reloads() ] ).toEqual( [ 0, 0 ] );
} );

test( 'a script and a render.php that a block still names can be deleted, and brought back', async () => {
	const post = await site.createPost(
		'<!-- wp:acme/note --><p>stored</p><!-- /wp:acme/note -->'
	);
	// Each of PHP's processes has a realpath cache of its own.
	async function expectAnswers( text ) {
		const ask = () =>
			fetch( `${ site.url }/?p=${ post }` ).then( async ( it ) => [
				it.status,
				await it.text(),
			] );
		for ( const answer of await Promise.all( Array.from( { length: 6 }, ask ) ) ) {
			expect( answer ).toEqual( [ 200, expect.stringContaining( text ) ] );
		}
	}
	await expectAnswers( 'rendered</p>' );
	const files = [ 'src/note/index.js', 'src/note/render.php' ];
	const contents = Object.fromEntries( files.map( ( it ) => [ it, project.read( it ) ] ) );
	project.write( Object.fromEntries( files.map( ( it ) => [ it, null ] ) ) );
	await eventually( output ).toMatch( /Warning: .* names "file:\.\/index\.js"/ );
	await eventually( output ).toMatch( /Warning: .* names "file:\.\/render\.php"/ );
	await expectAnswers( 'stored</p>' );
	await eventually( inCanvas( 'note' ) ).toBe( '' );

	project.write( contents );
	await eventually( inCanvas( 'note' ) ).toContain( 'note-1' );
	await eventually( output ).toContain(
		'The warning about "file:./render.php" in build/note/block.json no longer applies.'
	);
	await expectAnswers( 'rendered</p>' );
	expect( site.log() ).toBe( '' );
	expect( output() ).not.toMatch( /out of date|failed/ );
	expect( editor.reloads() ).toBe( 0 );
} );

test( 'the warnings that come while a block is being created are withdrawn', async () => {
	const files = block( 'fresh' );
	project.write( { 'src/fresh/block.json': files[ 'src/fresh/block.json' ] } );
	await eventually( output ).toContain(
		'Warning: build/fresh/block.json names "file:./index.js"'
	);
	project.write( files );
	await eventually( output ).toContain(
		'The warning about "file:./index.js" in build/fresh/block.json no longer applies.'
	);
	await eventually( () =>
		editor.select( 'core/blocks', 'getBlockType', 'acme/fresh' ).then( Boolean )
	).toBe( true );
} );

test( 'a blocks-manifest.php that another command writes is followed as any PHP is', async () => {
	const description = () =>
		editor.page.evaluate( () => wp.blocks.getBlockType( 'acme/card' ).description );
	await project.run( wpScripts( 'build-blocks-manifest' ) );
	project.edit(
		'build/blocks-manifest.php',
		"'title' => 'card',",
		"'title' => 'card', 'description' => 'Listed',"
	);
	await eventually( description ).toBe( 'Listed' );
	await eventually( output ).toMatch( /acme\/card.*build\/blocks-manifest\.php/ );
	expect( editor.reloads() ).toBe( 0 );
} );

test( 'renaming index.js to index.tsx reloads, and the block keeps what was typed', async () => {
	await editor.page.evaluate( () => {
		const [ { clientId } ] = wp.data.select( 'core/block-editor' ).getBlocks();
		wp.data
			.dispatch( 'core/block-editor' )
			.updateBlockAttributes( clientId, { word: 'typed' } );
	} );
	fs.renameSync( project.path( 'src/card/index.js' ), project.path( 'src/card/index.tsx' ) );
	await eventually( output ).toContain(
		'Reloaded the page: src/card/index.tsx is the new start of a script'
	);
	await eventually( editor.reloads ).toBe( 1 );
	await editor.ready();
	project.edit( 'src/card/index.tsx', /card-\d/, 'card-3' );
	await eventually( inCanvas( 'card' ) ).toBe( 'card-3 typed' );
	expect( editor.reloads() ).toBe( 1 );
} );

/** @return The note that such a script may show. */
async function visitOptimised() {
	await editor.page.context().addCookies( [ { name: 'optimise', value: '1', url: site.url } ] );
	const url = `${ site.url }/wp-admin/post.php?post=${ await site.createPost( '<!-- wp:acme/note /-->' ) }&action=edit`;
	await editor.visit( url );
	return editor.page.locator( 'html > [role=alert]' );
}

test( 'a script that an optimiser has moved says so', async () => {
	const note = await visitOptimised();
	await eventually( shown( note ) ).toMatch(
		/index\.js has not run, because the page has it from .*\/cache\/js\/.*npx wp-block-refresh init/
	);
	if ( SCREENSHOTS ) {
		await editor.page.screenshot( { path: path.join( SCREENSHOTS, 'moved-script.png' ) } );
	}
} );

test.runIf( EVERYTHING )( 'after init, such a script works and is hot', async () => {
	await runInit( project );
	await server.stop();
	server = await serve();
	from = 0;
	const note = await visitOptimised();
	await eventually( inCanvas( 'note' ) ).toContain( 'note-1' );
	project.edit( 'src/note/index.js', 'note-1', 'note-2' );
	await eventually( inCanvas( 'note' ) ).toContain( 'note-2' );
	expect( [ editor.reloads(), await note.count() ] ).toEqual( [ 0, 0 ] );
} );
