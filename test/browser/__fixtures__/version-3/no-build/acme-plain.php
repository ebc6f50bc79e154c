<?php
/**
 * Plugin Name: Acme Plain
 */

add_action(
	'init',
	function () {
		register_block_style( 'core/paragraph', array( 'name' => 'callout', 'label' => 'Callout' ) );
	}
);

if ( is_file( __DIR__ . '/block-refresh/connect.php' ) ) { include __DIR__ . '/block-refresh/connect.php'; }
