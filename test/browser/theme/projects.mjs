// The files of a child theme, its parent and a plugin, less the bundler's config.

const REQUIRE = "require __DIR__ . '/build/enqueue.php';";

/** A script that notes each time it runs. */
export const marker = ( name ) => `( window.ran ??= [] ).push( '${ name }' );\n`;

const PIXEL = Buffer.from(
	'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==',
	'base64'
);

// The parent and the plugin have the same default prefix and the same paths, so the same handles.
const namesake = ( name ) => ( {
	'assets.json': { assets: { wp_enqueue_scripts: [ { path: '/js/screen', ext: 'js' } ] } },
	'resources/js/screen.js': `import './screen.css';\n${ marker( name ) }`,
	'resources/js/screen.css': `.${ name } { color: rgb(0, 0, 10); }`,
} );

export const PARENT = {
	...namesake( 'parent' ),
	'style.css': '/* Theme Name: Parent */',
	'functions.php': `<?php ${ REQUIRE }`,
	'index.php': '',
};

export const PLUGIN = {
	...namesake( 'plugin' ),
	'plugin.php': `<?php\n/* Plugin Name: Assets under test */\n${ REQUIRE }`,
};

export const child = ( parentFolder ) => ( {
	'assets.json': `{
	// People keep notes here.
	"config": { "handlePrefix": "acme", "stylesheet": "theme.scss" },
	"assets": {
		"wp_enqueue_scripts": [
			{ "handle": "screen", "path": "/js/screen", "ext": "js", "dependencies": [ "wp-hooks" ] },
			{ "path": "/js/widget", "ext": "js" },
			{ "path": "/js/guest", "ext": "js", "condition": [ "is_user_logged_in", null, false ] },
			{ "path": "/js/member", "ext": "js", "condition": [ "is_user_logged_in" ] },
			{ "path": "/js/shop", "ext": "js", "condition": [ "is_woocommerce", null, false ] },
			{ "path": "/css/about", "ext": "css", "condition": [ "get_the_title", [ "function", "get_the_id" ], "It's $5" ] },
			{ "path": "/css/layout", "ext": "css" },
		],
		"enqueue_block_editor_assets": [
			{ "path": "/js/styles", "ext": "js" },
			{ "path": "/js/variations", "ext": "js" },
			{ "path": "/css/editor", "ext": "css" },
		],
		"enqueue_block_assets": [ { "path": "/css/blocks", "ext": "css" } ],
	},
}`,
	'functions.php': `<?php
${ REQUIRE }

add_theme_support( 'editor-styles' );
add_editor_style( 'style.css' );
remove_filter( 'the_title', 'wptexturize' );
add_action( 'wp_enqueue_scripts', function () {
	wp_enqueue_style( 'acme-style', get_stylesheet_uri(), array(), '1.0' );
	wp_add_inline_script( 'acme-screen', 'window.greeting = "inline";', 'before' );
	wp_set_script_translations( 'acme-screen', 'acme' );
} );
add_filter( 'pre_load_script_translations', function ( $json, $file, $handle ) {
	$messages = array( '' => array( 'domain' => 'messages' ), 'Hello' => array( 'Bonjour' ) );
	return 'acme-screen' === $handle ? json_encode( array( 'locale_data' => compact( 'messages' ) ) ) : $json;
}, 10, 3 );
`,
	'index.php': `<!doctype html>
<html>
<head><meta charset="utf-8"><?php
if ( isset( $_GET['utm_own_link'] ) ) {
	add_action( 'wp_enqueue_scripts', fn() => wp_dequeue_style( 'acme-style' ), 99 );
	printf( '<link rel="stylesheet" href="%s">', get_stylesheet_uri() );
}
wp_head(); ?></head>
<body>
<h1>First template</h1>
<?php foreach ( array( 'screen', 'layout', 'about', 'theme', 'everywhere', 'parent', 'plugin' ) as $name ) {
	echo "<p class='$name'>$name</p>";
} ?>
<div id="widget"></div>
<?php wp_footer(); ?>
</body>
</html>`,
	'src/theme.scss': `/*
Theme Name: Acmé Child
Template: ${ parentFolder }
Version: 1.2.3
*/
@use "css/colors";

.theme {
	color: colors.$theme;
	background-image: url(./images/dot.png);
}`,
	// Padded past the size below which bundlers inline an image.
	'src/images/dot.png': Buffer.concat( [ PIXEL, Buffer.alloc( 10_000 ) ] ),
	'src/css/_colors.scss': '$theme: rgb(10, 0, 0);',
	'src/css/layout.scss': '.layout { & { color: rgb(20, 0, 0); } }',
	'src/css/about.css': '.about { color: rgb(30, 0, 0); }',
	'src/css/editor.scss': 'p.from-entry { color: rgb(40, 0, 0); }',
	'src/css/blocks.scss': 'p.everywhere { color: rgb(70, 0, 0); }',
	'src/js/screen.scss': '.screen { color: rgb(50, 0, 0); }',
	'src/js/screen.ts': `import { __ } from '@wordpress/i18n';
import './screen.scss';

const words: string[] = [ __( 'Hello', 'acme' ), window.greeting, typeof window.wp.hooks.addFilter ];
document.querySelector( '.screen' )!.textContent = words.join( ' ' );
${ marker( 'screen' ) }`,
	'src/js/widget.tsx': `import { createRoot } from '@wordpress/element';
import Counter from './counter';

createRoot( document.getElementById( 'widget' )! ).render( <Counter /> );
`,
	'src/js/counter.tsx': `import { useState } from 'react';

export default function Counter() {
	const [ count, setCount ] = useState< number >( 0 );
	return <button onClick={ () => setCount( count + 1 ) }>Clicks: { count }</button>;
}
`,
	'src/js/guest.js': marker( 'guest' ),
	'src/js/member.js': marker( 'member' ),
	'src/js/shop.js': marker( 'shop' ),
	'src/js/styles.scss': 'p.from-script { color: rgb(60, 0, 0); }',
	'src/js/styles.js': `import { registerBlockStyle } from '@wordpress/blocks';
import './styles.scss';

registerBlockStyle( 'core/paragraph', { name: 'acme', label: 'First style' } );
`,
	// WordPress projects keep JSX in .js files.
	'src/js/variations.js': `import { registerBlockVariation } from '@wordpress/blocks';

registerBlockVariation( 'core/paragraph', { name: 'acme', title: 'First variation', icon: <svg /> } );
`,
} );

export const POST = [ 'from-entry', 'from-script', 'everywhere', 'theme' ]
	.map(
		( name ) =>
			`<!-- wp:paragraph {"className":"${ name }"} -->\n<p class="${ name }">Text</p>\n<!-- /wp:paragraph -->`
	)
	.join( '\n\n' );
