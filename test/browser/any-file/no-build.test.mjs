// A copy of Twenty Twenty-Five, with no package.json and no wp-scripts in reach, from `init` to `kill -9`.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test as base } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { outside } from '../../support/folders.mjs';
import {
	comeBackTo,
	launchBrowser,
	openPostEditor,
	openProject,
	openTab,
	scratchFolder,
	startCommand,
	startSite,
} from '../../support/index.mjs';
import { provideWordPress } from '../../support/wordpress/site.mjs';
import { notesOf } from '../safety/page.mjs';
import { append, openConnected, runInit, valueOf } from './page.mjs';

const EXTRAS = `
add_action( 'init', function () {
	$args = fn( $name ) => array( 'handle' => $name, 'src' => get_theme_file_uri( "$name.css" ) );
	wp_enqueue_block_style( 'core/paragraph', $args( 'inlined' ) + array( 'path' => __DIR__ . '/inlined.css' ) );
	register_block_type( 'acme/card', array(
		'api_version' => 3,
		'render_callback' => fn() => '<p>' . file_get_contents( __DIR__ . '/views/card.twig' ) . '</p>',
	) );
} );
add_action( 'enqueue_block_assets', fn() => wp_enqueue_style( 'linked', get_theme_file_uri( 'css/linked.css' ), array(), '1' ) );
add_action( 'wp_enqueue_scripts', fn() => is_singular() && wp_enqueue_script( 'single', get_theme_file_uri( 'js/single.js' ), array(), '1' ) );
add_action( 'wp_enqueue_scripts', fn() => is_singular() && wp_enqueue_script( 'hashed', get_theme_file_uri( file_get_contents( __DIR__ . '/js/manifest' ) ) ) );
add_action( 'wp_enqueue_scripts', fn() => wp_enqueue_style( 'spelled', content_url( 'Café.CSS' ) ) );
add_action( 'enqueue_block_editor_assets', fn() => wp_enqueue_script( 'card', get_theme_file_uri( 'js/card.js' ), array( 'wp-blocks', 'wp-server-side-render' ) ) );
add_action( 'wp_footer', function () {
	readfile( __DIR__ . '/icon.svg' );
	readfile( __DIR__ . '/lib/note.txt' );
	if ( isset( $_GET['utm_counted'] ) ) {
		file_put_contents( __DIR__ . '/views/hits', microtime() . "\\n", FILE_APPEND );
	}
} );
add_action( 'in_admin_footer', fn() => readfile( __DIR__ . '/icon.svg' ) );
`;

const AS_ON_A_MAC = 'css/café.css'.normalize( 'NFD' );

const FILES = {
	'package.json': null,
	'package-lock.json': null,
	'inlined.css': 'p { --inlined: 0 }',
	'css/linked.css': '@import "imported.css";\n:root { --linked: 0 }',
	'css/imported.css': ':root { --imported: 0 }',
	[ AS_ON_A_MAC ]: ':root { --spelled: 0 }',
	'js/single.js': 'window.single = 0;',
	'js/manifest': 'js/app.aaaaaaaa.js',
	'js/app.aaaaaaaa.js': 'window.app = 0;',
	'js/card.js': `const Preview = wp.serverSideRender;
		wp.blocks.registerBlockType( 'acme/card', {
			title: 'Card',
			edit: () => wp.element.createElement( Preview, { block: 'acme/card' } ),
		} );`,
	'views/card.twig': 'card-0',
	'views/hits': '',
	'icon.svg': '<svg><text>icon-0</text></svg>',
	'.env': 'SECRET=1',
};
const CONTENT = '<!-- wp:paragraph --><p>Text</p><!-- /wp:paragraph --><!-- wp:acme/card /-->';
/** Has `start` and its worker print their ids, so that a test can kill them. */
const PRINT_PID = '--import=data:text/javascript,console.log(`pid:${process.pid}`)';

let browser, folder, theme, site, server, home, post, editor;

async function startServer() {
	const [ node, ...args ] = startCommand( theme );
	server = await theme.startDevServer( {
		command: ( port ) => [ node, PRINT_PID, ...args, '--port', String( port ) ],
	} );
}
const markup = async ( url = site.url ) => ( await fetch( url ) ).text();
const reloads = () => [ home, post, editor ].map( ( tab ) => tab.reloads() );

const test = ( name, run ) =>
	base( name, () => {
		const logs = () =>
			[ home, post, editor ].map( ( tab ) => tab?.logged( /block-refresh|Error/ ) );
		onTestFailed( () => console.log( server.output(), logs(), site.log() ) );
		return run();
	} );

beforeAll( async () => {
	folder = openProject( scratchFolder( 'no-build', outside ) );
	theme = openProject( folder.path( 'my theme' ) );
	const original = path.join( await provideWordPress(), 'wp-content/themes/twentytwentyfive' );
	fs.cpSync( original, theme.dir, { recursive: true } );
	theme.write( FILES );
	append( theme, 'functions.php', EXTRAS );
	folder.write( { 'shared/note.txt': 'note-0' } );
	fs.symlinkSync( folder.path( 'shared' ), theme.path( 'lib' ), 'junction' );
	[ browser, site ] = await Promise.all( [
		launchBrowser(),
		startSite( { themes: [ theme.dir ] } ),
	] );

	fs.symlinkSync( theme.path( AS_ON_A_MAC ), path.join( site.dir, 'wp-content/Café.CSS' ) );

	const before = await markup();
	await runInit( theme );
	expect( await markup() ).toBe( before );
	await startServer();
	const id = await site.createPost( CONTENT );
	editor = await openPostEditor( browser, site, { content: CONTENT } );
	home = await openConnected( browser, `${ site.url }/` );
	post = await openConnected( browser, `${ site.url }/?p=${ id }` );
} );

afterAll( async () => {
	await browser?.close();
	await site?.stop();
	await theme?.remove();
	await folder?.remove();
} );

test( 'plain CSS is restyled in every frame, whether it is linked, imported or inlined', async () => {
	const canvas = editor.canvas.locator( 'p[data-type="core/paragraph"]' );
	const paragraph = post.page.locator( '.entry-content p' ).first();
	append( theme, 'style.css', ':root { --theme: 1 }' );
	await eventually( valueOf( home.root, '--theme' ) ).toBe( '1' );
	append( theme, 'assets/css/editor-style.css', 'p { --editor: 1 }' );
	await eventually( valueOf( canvas, '--editor' ) ).toBe( '1' );

	for ( const file of [ 'inlined.css', 'css/imported.css', 'css/linked.css' ] ) {
		theme.edit( file, ': 0', ': 1' );
		for ( const element of [ canvas, paragraph ] ) {
			await eventually( valueOf( element, `--${ path.basename( file, '.css' ) }` ) ).toBe(
				'1'
			);
		}
	}
	await eventually( valueOf( canvas, '--imported' ) ).toBe( '1' );
	await eventually( valueOf( paragraph, '--imported' ) ).toBe( '1' );
	await server.waitFor( /Swapped the stylesheet css\/linked\.css/ );
	expect( reloads() ).toEqual( [ 0, 0, 0 ] );
} );

test( 'a stylesheet is found under a URL that has its name in another case and Unicode form', async () => {
	theme.edit( AS_ON_A_MAC, ': 0', ': 1' );
	await eventually( valueOf( home.root, '--spelled' ) ).toBe( '1' );
	expect( reloads() ).toEqual( [ 0, 0, 0 ] );
} );

test( 'any file that PHP reads updates the site, the editor and the admin', async () => {
	const admin = await openConnected( browser, `${ site.url }/wp-admin/tools.php` );
	onTestFinished( admin.close );
	theme.edit( 'views/card.twig', 'card-0', 'card-1' );
	theme.edit( 'icon.svg', 'icon-0', 'icon-1' );
	folder.write( { 'shared/note.txt': 'note-1' } );
	await eventually( post.text ).toMatch( /card-1[^]*icon-1[^]*note-1/ );
	await eventually( admin.text ).toContain( 'icon-1' );
	await eventually( () => editor.canvas.locator( 'body' ).textContent() ).toContain( 'card-1' );

	theme.edit( 'theme.json', '"color": "#FFEE58"', '"color": "#010203"' );
	const accent = valueOf( editor.canvas.locator( 'body' ), '--wp--preset--color--accent-1' );
	await eventually( accent ).toBe( '#010203' );
	expect( reloads() ).toEqual( [ 0, 0, 0 ] );
} );

test( 'a plain script reloads only the pages that have it', async () => {
	const samples = home.samples();
	theme.edit( 'js/single.js', '0', '1' );
	await eventually( () => post.page.evaluate( () => window.single ).catch( () => {} ) ).toBe( 1 );
	await eventually( home.samples ).toBeGreaterThan( samples );
	expect( post.logged( /Reloaded the page: js\/single\.js is loaded as it is/ ) ).not.toEqual(
		[]
	);
	expect( reloads() ).toEqual( [ 0, 1, 0 ] );

	// Another tool writes each build under a new name, and keeps the old one.
	await post.untilFollowing();
	theme.write( { 'js/app.bbbbbbbb.js': 'window.app = 1;', 'js/manifest': 'js/app.bbbbbbbb.js' } );
	await eventually( () => post.page.evaluate( () => window.app ).catch( () => {} ) ).toBe( 1 );
	expect( reloads() ).toEqual( [ 0, 2, 0 ] );
} );

test( 'the dev server serves no file', async () => {
	for ( const file of [ '.env', 'functions.php', 'style.css' ] ) {
		const response = await fetch( `http://localhost:${ server.port }/${ file }` );
		expect( [ response.status, await response.text() ] ).toEqual( [ 404, '' ] );
	}
} );

test( 'what was saved while the server was stopped reaches the pages that stayed open', async () => {
	// The page checks a save of PHP again after three seconds, and by then its client's tag is gone.
	append( theme, 'functions.php', "add_action( 'wp_footer', fn() => print 'footer-1' );\n" );
	await eventually( home.text ).toContain( 'footer-1' );
	const samples = home.samples();
	await server.stop();
	await eventually( home.samples ).toBeGreaterThan( samples );
	expect( theme.exists( 'block-refresh' ) ).toBe( false );
	expect( await markup() ).not.toContain( 'block-refresh' );
	theme.edit( 'functions.php', "'Checkmark'", "'Tick'" );
	theme.edit( 'icon.svg', 'icon-1', 'icon-2' );
	theme.edit( 'css/linked.css', ': 1', ': 2' );

	await startServer();
	await Promise.all( [ home, editor ].map( comeBackTo ) );
	await eventually( home.text ).toContain( 'icon-2' );
	await eventually( valueOf( home.root, '--linked' ) ).toBe( '2' );
	const styles = () => editor.select( 'core/blocks', 'getBlockStyles', 'core/list' );
	await eventually( styles ).toContainEqual( expect.objectContaining( { label: 'Tick' } ) );
	expect( [ home.reloads(), editor.reloads() ] ).toEqual( [ 0, 0 ] );
} );

test( 'a theme.json that is fixed while the server is stopped no longer holds saves back', async () => {
	const good = theme.read( 'theme.json' );
	theme.write( { 'theme.json': `${ good },` } );
	await eventually( notesOf( home ) ).toEqual( [ expect.stringContaining( 'not valid JSON' ) ] );
	await server.stop();
	theme.write( { 'theme.json': good.replace( '#010203', '#040506' ) } );

	await startServer();
	await comeBackTo( home );
	await eventually( valueOf( home.root, '--wp--preset--color--accent-1' ) ).toBe( '#040506' );
	expect( await notesOf( home )() ).toEqual( [] );
} );

test( 'a file that the site writes on each request feeds no loop', async () => {
	await Promise.all( [ home, post, editor ].map( ( tab ) => tab.close() ) );
	home = await openConnected( browser, `${ site.url }/?utm_counted=1` );
	await server.waitFor( /views\/hits has changed over 10 times in a row/, {
		timeout: 90_000,
	} );
	theme.edit( 'icon.svg', 'icon-2', 'icon-3' );
	await eventually( home.text ).toContain( 'icon-3' );
	await eventually( () => home.logged( /icon\.svg/ ) ).not.toEqual( [] );

	// Each further save has the page request the site, which writes the file. No page may hear of that.
	const [ hits, heard ] = [ theme.read( 'views/hits' ), home.logged( /views\/hits/ ) ];
	for ( const version of [ 4, 5 ] ) {
		theme.edit( 'icon.svg', /icon-\d/, `icon-${ version }` );
		await eventually( home.text ).toContain( `icon-${ version }` );
	}
	expect( theme.read( 'views/hits' ) ).not.toBe( hits );
	expect( home.logged( /views\/hits/ ) ).toEqual( heard );
} );

test( 'after kill -9, the files that are left load nothing', async () => {
	expect( await markup( `${ site.url }/wp-login.php` ) ).toContain( 'block-refresh/client.js' );
	const pids = server.output().match( /(?<=^pid:)\d+/gm );
	pids.reverse().forEach( ( pid ) => process.kill( Number( pid ), 'SIGKILL' ) );
	await server.ended;
	const file = `block-refresh/${ fs
		.readdirSync( theme.path( 'block-refresh' ) )
		.find( ( name ) => name.startsWith( 'heartbeat' ) ) }`;
	const heartbeat = JSON.parse( theme.read( file ) );
	const markupWith = ( age, fields ) => {
		theme.write( { [ file ]: { ...heartbeat, time: Date.now() / 1000 - age, ...fields } } );
		return markup();
	};
	expect( await markupWith( 0 ) ).not.toContain( 'block-refresh' );

	// PHP in a container, or on the server that a copy was deployed to, has only the time to go by.
	expect( await markupWith( 0, { machine: 'other' } ) ).toContain( 'block-refresh/client.js' );
	expect( await markupWith( 14, { machine: 'other' } ) ).not.toContain( 'block-refresh' );
	expect( site.log() ).not.toMatch( /block-refresh/ );
} );

test( 'a fresh clone of a theme with a build tells the administrator what to run', async () => {
	fs.mkdirSync( path.join( site.dir, 'wp-content/themes/clone' ) );
	const clone = openProject( path.join( site.dir, 'wp-content/themes/clone' ) );
	await runInit( clone, '--theme' );
	clone.write( { build: null } );
	await site.php( "switch_theme( 'clone' );" );

	const tab = await openTab( browser );
	const advice = tab.page.getByText(
		'clone has not been built yet. In its folder, run: npm install && npm run build'
	);
	expect( ( await tab.page.goto( site.url ) ).status() ).toBe( 200 );
	expect( await advice.count() ).toBe( 0 );
	for ( const url of [ `${ site.url }/wp-admin/tools.php`, site.url ] ) {
		await tab.visit( url );
		expect( await advice.isVisible() ).toBe( true );
	}
} );
