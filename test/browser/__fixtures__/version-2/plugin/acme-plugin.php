<?php
/**
 * Plugin Name: Acme
 */

add_action(
	'init',
	function () {
		register_block_type( __DIR__ . '/build/card' );
	}
);
