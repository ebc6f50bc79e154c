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

add_action(
	'wp_footer',
	function () {
		echo '<aside class="applause"></aside>';
	}
);

add_action(
	'admin_menu',
	function () {
		add_theme_page(
			'Acme',
			'Acme',
			'edit_theme_options',
			'acme',
			function () {
				echo '<div class="wrap"><h1>Acme</h1><div id="acme-settings"></div></div>';
			}
		);
	}
);
