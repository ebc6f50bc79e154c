<?php
/**
 * Plugin Name:       Example Blocks
 * Description:       A callout block with a style, a variation and a filter.
 * Requires at least: 6.6
 * License:           MIT
 * Text Domain:       example-blocks
 */

add_action(
	'init',
	function () {
		register_block_type( __DIR__ . '/build/callout' );
	}
);
