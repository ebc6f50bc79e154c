// Twenty Twenty-Five, with one script that connects its pages and a block whose markup is demo.php.
import fs from 'node:fs';
import path from 'node:path';
import { createProject, openTab, startSite } from '../../support/index.mjs';
import { provideWordPress } from '../../support/wordpress/site.mjs';

const FUNCTIONS = `
require __DIR__ . '/build/enqueue.php';
require __DIR__ . '/hooks.php';
if ( is_file( __DIR__ . '/block-refresh/connect.php' ) ) { include __DIR__ . '/block-refresh/connect.php'; }

add_action( 'init', fn() => register_block_type( 'acme/demo', array(
	'supports'        => array( 'interactivity' => true ),
	'render_callback' => function () {
		wp_enqueue_script_module( 'acme-view', get_theme_file_uri( 'view.js' ), array( '@wordpress/interactivity' ) );
		ob_start();
		require __DIR__ . '/demo.php';
		return ob_get_clean();
	},
) ) );
`;

const VIEW = `import * as api from '@wordpress/interactivity';
import { getContext, getElement, store } from '@wordpress/interactivity';
const { state } = store( 'acme', {
	state: {
		get served() {
			return api.getServerState().greeting + ' ' + api.getServerContext().label;
		},
	},
	actions: {
		press() {
			window.presses = ( window.presses ?? 0 ) + 1;
		},
		add() {
			getContext().count += getContext().step;
			state.total++;
		},
		reset() {
			getContext().count = 0;
		},
	},
	callbacks: {
		enter() {
			window.entered = ( window.entered ?? 0 ) + 1;
			return () => window.entered--;
		},
		watch() {
			window.watched = [ ...( window.watched ?? [] ), state.total ];
		},
		start() {
			getElement().ref.dataset.started = 'yes';
		},
	},
} );`;

export const paragraph = ( text ) => `<!-- wp:paragraph --><p>${ text }</p><!-- /wp:paragraph -->`;

export const search = ( label ) =>
	`<!-- wp:search {"label":"${ label }","buttonText":"Go","buttonPosition":"button-only","isSearchFieldHidden":true} /-->`;

const PICTURE = '/wp-includes/images/w-logo-blue.png';

export const lightbox = ( caption ) => `<!-- wp:image {"lightbox":{"enabled":true}} -->
<figure class="wp-block-image"><img src="${ PICTURE }" alt="${ caption }"/><figcaption class="wp-element-caption">${ caption }</figcaption></figure>
<!-- /wp:image -->`;

export const query = ( id, perPage, inner = '' ) => `
<!-- wp:query {"queryId":${ id },"query":{"perPage":${ perPage },"postType":"post","inherit":false},"enhancedPagination":true} -->
<div class="wp-block-query"><!-- wp:post-template --><!-- wp:post-title {"isLink":true} /-->${ inner }<!-- /wp:post-template -->
<!-- wp:query-pagination --><!-- wp:query-pagination-previous /--><!-- wp:query-pagination-next /--><!-- /wp:query-pagination --></div>
<!-- /wp:query -->`;

export const navigation = ( labels ) =>
	`<!-- wp:navigation {"overlayMenu":"always"} -->${ labels
		.map(
			( label ) =>
				`<!-- wp:navigation-link {"label":"${ label }","url":"/?s=${ label }"} /-->`
		)
		.join( '' ) }<!-- /wp:navigation -->`;

export const template = ( blocks ) => `<!-- wp:template-part {"slug":"header"} /-->
<!-- wp:group {"tagName":"main","layout":{"type":"constrained"}} --><main class="wp-block-group">
${ blocks.join( '\n' ) }
</main><!-- /wp:group -->
<!-- wp:template-part {"slug":"footer"} /-->`;

export const DEMO = '<!-- wp:acme/demo /-->';
export const CORE_BLOCKS = [ search( 'Find' ), lightbox( 'Logo' ), query( 1, 2 ) ];

/** The theme comes with the newest WordPress, and runs on the oldest too. */
async function readTheme() {
	const dir = path.join( await provideWordPress(), 'wp-content', 'themes', 'twentytwentyfive' );
	const names = fs
		.readdirSync( dir, { recursive: true } )
		.filter(
			( name ) => /\.(php|html|json|css|woff2)$/.test( name ) && ! /^package/.test( name )
		);
	const files = Object.fromEntries(
		names.map( ( name ) => [ name, fs.readFileSync( path.join( dir, name ) ) ] )
	);
	return {
		...files,
		'style.css': String( files[ 'style.css' ] ).replace( /Requires at least: .*/, '' ),
		'functions.php': files[ 'functions.php' ] + FUNCTIONS,
	};
}

/** Resolves to the project, its dev server, its site and a tab, with a function that stops them. */
export async function startTheme( browser, bundler, { version, env } = {} ) {
	const project = createProject(
		{
			...( await readTheme() ),
			'assets.json': { assets: { wp_enqueue_scripts: [ { path: '/site', ext: 'js' } ] } },
			'src/site.js': "// @block-refresh reload\nwindow.version ??= 'Version 1';",
			'view.js': VIEW,
			'hooks.php': '<?php',
			'demo.php': '',
			'templates/page.html': template( [ DEMO, ...CORE_BLOCKS ] ),
			...bundler.files,
		},
		{ name: 'site-theme' }
	);
	const server = await bundler.start( project, undefined, env );
	const constants = { WP_DEVELOPMENT_MODE: 'theme', WP_DEBUG_DISPLAY: true };
	const site = await startSite( { themes: [ project.dir ], version, constants } );
	const url = await site.php( `
		foreach ( array( 'One', 'Two', 'Three' ) as $day => $title ) {
			wp_insert_post( array( 'post_title' => $title, 'post_status' => 'publish', 'post_date' => "2020-01-1$day" ) );
		}
		return get_permalink( wp_insert_post( array( 'post_title' => 'Page', 'post_status' => 'publish', 'post_type' => 'page' ) ) );` );
	const tab = await openTab( browser );
	// The first request creates the fallback menu, and may print notices about that.
	await fetch( url );

	return {
		project,
		server,
		site,
		url,
		tab,
		async stop() {
			await tab.close();
			await site.stop();
			await project.remove();
		},
	};
}
