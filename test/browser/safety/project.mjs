// A theme with something on every screen: blocks, a meta box, widgets, menus and a settings page.
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { createProject, launchBrowser, startSite } from '../../support/index.mjs';
import { EDIT, SAVE } from '../blocks/fixture.mjs';
import { start } from '../blocks/start.mjs';
import { startVite, viteConfig } from '../vite.mjs';
import { WEBPACK_CONFIG } from '../webpack/projects.mjs';

export const BUNDLERS = {
	start: {
		files: {},
		start: ( project, port, env ) => start.startDevServer( project, undefined, { port, env } ),
	},
	webpack: {
		files: { 'webpack.config.js': WEBPACK_CONFIG },
		start: ( project, port, env ) => project.startDevServer( { port, env } ),
	},
	vite: { files: { 'vite.config.mjs': viteConfig() }, start: startVite },
};

/** By default `start` runs every scenario, and the other bundlers only some. */
export const RUNS_ALL = process.env.SCENARIOS === 'all';

const FUNCTIONS = `<?php
require __DIR__ . '/build/enqueue.php';

add_theme_support( 'menus' );
add_action( 'widgets_init', fn() => register_sidebar( array( 'id' => 'side', 'name' => 'Side' ) ) );
add_filter( 'use_block_editor_for_post_type', fn( $use, $type ) => 'page' !== $type, 10, 2 );

add_action( 'init', function () {
	register_block_style( 'core/quote', array( 'name' => 'served', 'label' => 'Served' ) );
	register_block_type( __DIR__ . '/blocks/auto' );
	register_block_type( 'test/callback', array(
		'title'           => 'Callback',
		'supports'        => array( 'autoRegister' => true ),
		'render_callback' => fn() => '<p>Callback 1</p>',
	) );
} );

add_action( 'enqueue_block_editor_assets', function () {
	wp_register_script( 'acme-data', false );
	wp_enqueue_script( 'acme-data' );
	wp_localize_script( 'acme-data', 'acme', array( 'text' => 'Phone 2025550100', 'now' => time() ) );
} );

add_action( 'add_meta_boxes_post', fn() => add_meta_box( 'mood', 'Mood', function ( $post ) {
	printf( '<input id="mood-field" name="mood" value="%s">', esc_attr( get_post_meta( $post->ID, 'mood', true ) ) );
}, null, 'side' ) );
add_action( 'save_post', fn( $id ) => isset( $_POST['mood'] ) && update_post_meta( $id, 'mood', $_POST['mood'] ) );

add_action( 'admin_menu', fn() => add_options_page( 'Acme', 'Acme', 'manage_options', 'acme', function () {
	wp_enqueue_script( 'wp-api-fetch' );
	?>
	<h1 id="acme">Settings 1</h1>
	<input id="tagline"> <input type="search" id="find">
	<button id="save" onclick="wp.apiFetch( { path: '/wp/v2/settings', method: 'POST', data: { description: tagline.value } } )">Save</button>
	<button id="other" onclick="wp.apiFetch( { path: '/wp/v2/settings', method: 'POST', data: { posts_per_page: 9 } } ).then( () => this.remove() )">Other</button>
	<?php
} ) );

add_action( 'admin_init', fn() => isset( $_GET['seed_posts'] ) && update_option( 'acme_seeded', (int) get_option( 'acme_seeded' ) + 1 ) );
add_action( 'wp_ajax_acme_accept', fn() => wp_send_json_success() );
add_action( 'wp_ajax_acme_refuse', fn() => wp_send_json_error() );
add_action( 'admin_menu', fn() => add_options_page( 'App', 'App', 'manage_options', 'acme-app', function () {
	wp_enqueue_style( 'wp-components' );
	wp_enqueue_script( 'wp-components' );
	wp_add_inline_script( 'wp-components', <<<'JS'
		window.cleanUps = 0;
		addEventListener( 'beforeunload', () => cleanUps++ );
		window.modeAction = 'acme_refuse';
		wp.element.createRoot( document.getElementById( 'mode' ) ).render( wp.element.createElement( () => {
			const [ value, onChange ] = wp.element.useState( 'Light' );
			const options = [ 'Light', 'Dark' ].map( ( it ) =>
				wp.element.createElement( wp.components.__experimentalToggleGroupControlOption, { key: it, value: it, label: it } ) );
			return wp.element.createElement( wp.components.__experimentalToggleGroupControl, { label: 'Mode', value, onChange }, options );
		} ) );
		JS );
	?>
	<div class="wrap">
		<h1>App</h1> <input type="search" id="find">
		<form id="logo-form" onsubmit="jQuery.post( ajaxurl, { action: 'acme_accept' } ); return false">
			<input type="hidden" id="logo">
			<button type="button" id="pick" onclick="jQuery( '#logo' ).val( 42 )">Pick</button> <button>Save logo</button>
		</form>
		<div>
			<div id="mode"></div>
			<button onclick="fetch( ajaxurl, { method: 'POST', body: new URLSearchParams( { action: modeAction } ) } )">Save mode</button>
		</div>
	</div>
	<?php
} ) );
`;

export const themeJson = ( color ) => ( {
	version: 3,
	settings: { color: { palette: [ { slug: 'acme', name: 'Acme', color } ] } },
} );

const script = ( name ) => ( { path: `/${ name }`, ext: 'js' } );

const FILES = {
	'style.css': '/* Theme Name: Safety */',
	'theme.json': themeJson( '#000001' ),
	'templates/index.html':
		'<!-- wp:site-title /--><!-- wp:post-content /--><!-- wp:post-comments-form /-->',
	'functions.php': FUNCTIONS,
	'blocks/auto/block.json': {
		apiVersion: 3,
		name: 'test/auto',
		title: 'Auto',
		supports: { autoRegister: true },
		render: 'file:./render.php',
		variations: 'file:./variations.php',
	},
	'blocks/auto/render.php': '<p>Render 1</p>',
	'blocks/auto/variations.php':
		"<?php return array( array( 'name' => 'one', 'title' => 'Variation 1' ) );",
	'assets.json': {
		assets: {
			enqueue_block_editor_assets: [ script( 'editor' ) ],
			admin_enqueue_scripts: [ script( 'everywhere' ) ],
			customize_controls_enqueue_scripts: [ script( 'everywhere' ) ],
			wp_enqueue_scripts: [ script( 'everywhere' ) ],
		},
	},
	// Under Vite a new version runs before the reload, so only the page's first one counts.
	'src/everywhere.js': "// @block-refresh reload\nwindow.version ??= 'Version 1';",
	'src/editor.js': `
		import { registerBlockType, unregisterBlockType } from '@wordpress/blocks';
		import domReady from '@wordpress/dom-ready';
		// WordPress then prints this script after the one that starts the editor.
		import '@wordpress/editor';
		import Edit from './edit';
		import save from './save';
		import './store';
		import './handover';
		registerBlockType( 'test/card', {
			apiVersion: 3,
			title: 'Card 1',
			attributes: { text: { type: 'string', default: '' } },
			edit: Edit,
			save,
		} );
		domReady( () => unregisterBlockType( 'core/verse' ) );`,
	'src/edit.js': EDIT.replace( 'Edit one', 'Edit 1' ),
	'src/save.js': SAVE,
	'src/store.js': `
		import { createReduxStore, register } from '@wordpress/data';
		register( createReduxStore( 'test/store', {
			reducer: ( state = { items: [] }, { type, value } ) =>
				( { SET: { ...state, value }, ADD: { ...state, items: [ ...state.items, value ] } } )[ type ] ?? state,
			actions: { set: ( value ) => ( { type: 'SET', value } ), add: ( value ) => ( { type: 'ADD', value } ) },
			selectors: { getValue: ( state ) => state.value, getItems: ( state ) => state.items, getLabel: () => 'Label 1' },
			resolvers: { getValue: () => ( { dispatch } ) => dispatch.set( 'Resolved 1' ) },
		} ) );`,
	'src/handover.js': `
		import { dispatch } from '@wordpress/data';
		import { addFilter } from '@wordpress/hooks';
		addFilter( 'test.handover', 'test/handover', () => 'Filter 1' );
		dispatch( 'test/store' ).add( 'Item 1' );`,
};

/** Runs the theme on a site for the tests of this file. They share the returned object. */
export function useTheme( bundler ) {
	const tabs = [];
	const world = {
		/** Has a tab closed, and checked for uncaught errors, when the test ends. */
		track: ( tab ) => ( tabs.push( tab ), tab ),
		/** Adds one to the number that follows `label` in a file, and returns both as they now read. */
		bump( file, label ) {
			const [ old, number ] = world.project.read( file ).match( `${ label } (\\d+)` );
			const next = `${ label } ${ Number( number ) + 1 }`;
			world.project.edit( file, old, next );
			return next;
		},
		forceReload: () => world.bump( 'src/everywhere.js', 'Version' ),
	};

	beforeAll( async () => {
		world.project = createProject( { ...FILES, ...bundler.files }, { name: 'safety' } );
		[ world.server, world.browser ] = await Promise.all( [
			bundler.start( world.project ),
			launchBrowser(),
		] );
		world.site = await startSite( { themes: [ world.project.dir ] } );
	} );

	afterEach( async ( { task } ) => {
		const closing = tabs.splice( 0 );
		if ( task.result.state === 'fail' ) {
			const lines = closing.flatMap( ( tab ) => tab.logged( /./ ).slice( -15 ) );
			const texts = [ ...lines, world.server.output().slice( -900 ) ];
			console.log( texts.map( ( text ) => text.slice( 0, 900 ) ).join( '\n' ) );
		}
		// Nobody was asked "Leave site?".
		const dialogs = closing.flatMap( ( tab ) => [ ...tab.dialogs ] );
		await Promise.all( closing.map( ( tab ) => tab.close() ) );
		expect( dialogs ).toEqual( [] );
	} );

	afterAll( async () => {
		await world.browser?.close();
		await world.site?.stop();
		await world.project?.remove();
	} );
	return world;
}
