// A plugin with no build, which does what real ones do to get in the way of running an old version.
const EDITOR = `const { createElement: el } = wp.element;
const { InnerBlocks, useBlockProps } = wp.blockEditor;
const register = ( name, settings, space = 'acme' ) =>
	wp.blocks.registerBlockType( space + '/' + name, {
		apiVersion: 3,
		title: name,
		edit: () => el( 'p', useBlockProps(), name ),
		...settings,
	} );

register( 'logo', { save: () => el( 'img', { src: acme.logo, alt: acme.shop } ) } );
register( 'badge', { save: () => el( 'b', null, acme.badge ) } );
register( 'list', { attributes: { heading: { type: 'string' }, count: { type: 'number', default: 3 } } } );
register( 'box', { save: () => el( 'div', null, el( InnerBlocks.Content ) ) } );
register( 'map', { edit: () => el( 'p', useBlockProps(), 'A map' ) } );
register( 'gone', {} );
wp.domReady( () => setTimeout( () => register( 'late', { save: () => el( 'i', null, 'Late' ) } ), 100 ) );
`;

const MAIN = `<?php
/**
 * Plugin Name: Acme
 * Requires Plugins: shop
 */
require __DIR__ . '/vendor/autoload.php';

register_activation_hook( __FILE__, fn() => add_option( 'acme_welcome', true ) );
add_action( 'admin_init', function () {
	if ( delete_option( 'acme_welcome' ) ) {
		file_put_contents( __DIR__ . '/welcomed.log', 'Welcome' );
		wp_safe_redirect( admin_url( 'tools.php' ) );
		exit;
	}
} );

add_action( 'enqueue_block_editor_assets', function () {
	wp_enqueue_script( 'acme', plugins_url( 'editor.js', __FILE__ ), array( 'wp-blocks', 'wp-block-editor', 'wp-dom-ready' ) );
	wp_localize_script( 'acme', 'acme', array(
		'logo'  => plugins_url( 'logo.png', __FILE__ ),
		'shop'  => shop_name(),
		'badge' => acme_badge(),
	) );
} );
`;

export const PLUGIN = {
	'package.json': null,
	'.gitignore': 'vendor/\n',
	'acme.php': MAIN,
	'editor.js': EDITOR,
	// As Composer's does, it finds the project's own files from where it lies.
	'vendor/autoload.php': "<?php require dirname( __DIR__ ) . '/badge.php';",
	'badge.php': "<?php function acme_badge() { return 'Old'; }",
	'composer.lock': '{}',
};

/** The plugin that it needs. */
export const SHOP = {
	'shop/shop.php': "<?php\n/* Plugin Name: Shop */\nfunction shop_name() { return 'The shop'; }",
};

/** Harms every block but the logo, each in another way. */
export function harmBlocks( project ) {
	project.edit( 'badge.php', 'Old', 'New' );
	project.edit( 'editor.js', 'heading:', 'title:' );
	project.edit( 'editor.js', 'default: 3', 'default: 6' );
	project.edit( 'editor.js', ', el( InnerBlocks.Content )', '' );
	project.edit( 'editor.js', "'A map'", 'window.maps.name' );
	project.edit( 'editor.js', "register( 'gone', {} );", '' );
	project.edit( 'editor.js', "el( 'i'", "el( 'em'" );
}
