<?php

if ( is_file( __DIR__ . '/build/enqueue.php' ) ) {
	require __DIR__ . '/build/enqueue.php';
} else {
	array_map(
		static function ( $hook ) {
			add_action(
				$hook,
				static function () {
					if ( current_user_can( 'switch_themes' ) ) {
						wp_admin_notice( esc_html( basename( __DIR__ ) . ' has not been built yet. In its folder, run: npm install && npm run build' ), array( 'type' => 'error' ) );
					}
				}
			);
		},
		array( 'admin_notices', 'wp_body_open' )
	);
}

if ( is_file( __DIR__ . '/block-refresh/connect.php' ) ) { include __DIR__ . '/block-refresh/connect.php'; }
