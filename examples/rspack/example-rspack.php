<?php
/**
 * Plugin Name: Example blocks built by Rspack
 */

add_action(
	'init',
	function () {
		foreach ( glob( __DIR__ . '/build/*/block.json' ) as $file ) {
			register_block_type( $file );
		}
	}
);
