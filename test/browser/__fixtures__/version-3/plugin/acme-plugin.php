<?php
/**
 * Plugin Name: Acme
 */

add_action(
	'init',
	function () {
		register_block_type( __DIR__ . '/build/note' );
	}
);

if ( is_file( __DIR__ . '/block-refresh/connect.php' ) ) { include __DIR__ . '/block-refresh/connect.php'; }
