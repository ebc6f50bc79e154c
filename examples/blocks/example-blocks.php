<?php
/**
 * Plugin Name:       Example Blocks
 * Description:       A static block and an interactive one, with styles, variations and a pattern.
 * Requires at least: 6.6
 * License:           MIT
 * Text Domain:       example-blocks
 */

// Change anything here with the editor open: it follows, and keeps what you have typed.
add_action(
	'init',
	function () {
		foreach ( glob( __DIR__ . '/build/*/block.json' ) as $block_json ) {
			register_block_type( $block_json );
		}

		register_block_style(
			'example/callout',
			array(
				'name'         => 'rounded',
				'label'        => __( 'Rounded', 'example-blocks' ),
				'inline_style' => '.wp-block-example-callout.is-style-rounded { border-radius: 1.5rem; }',
			)
		);

		register_block_pattern(
			'example/ask-for-likes',
			array(
				'title'      => __( 'Ask for likes', 'example-blocks' ),
				'categories' => array( 'call-to-action' ),
				'content'    => '<!-- wp:paragraph --><p>Did this help?</p><!-- /wp:paragraph --><!-- wp:example/likes /-->',
			)
		);
	}
);

add_filter(
	'block_categories_all',
	function ( $categories ) {
		$category = array(
			'slug'  => 'example',
			'title' => __( 'Examples', 'example-blocks' ),
		);
		return array_merge( array( $category ), $categories );
	}
);
