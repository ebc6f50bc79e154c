<?php
/**
 * Everything in assets.json, in development and in production.
 */
require __DIR__ . '/build/enqueue.php';

add_action(
	'wp_enqueue_scripts',
	function () {
		wp_enqueue_style( 'acme-style', get_stylesheet_uri(), array(), wp_get_theme()->get( 'Version' ) );
	}
);
