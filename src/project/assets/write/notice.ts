import { indent, phpString } from './php';

/** PHP that says on every kind of page, to those who can fix it, why the project's scripts and styles are missing. */
export const phpNotice = ( message: string ): string =>
	`$message = basename( dirname( __DIR__ ) ) . ${ phpString( `: ${ message }` ) };
$tell    = static function ( $hook, $show ) {
	add_action( $hook, static function () use ( $show ) {
		if ( current_user_can( 'switch_themes' ) ) {
			$show();
		}
	} );
};
$tell( 'admin_notices', static function () use ( $message ) {
	echo '<div class="notice notice-error"><p>' . esc_html( $message ) . '</p></div>';
} );
$tell( 'enqueue_block_editor_assets', static function () use ( $message ) {
	wp_add_inline_script( 'wp-notices', 'wp.data.dispatch( "core/notices" ).createErrorNotice( ' . wp_json_encode( $message ) . ' );' );
} );
$tell( 'wp_footer', static function () use ( $message ) {
	echo '<p role="alert" style="position:fixed;inset:auto 0 0;z-index:99999;margin:0;padding:1em;background:#b32d2e;color:#fff;font:14px sans-serif">' . esc_html( $message ) . '</p>';
} );`;

/** The text of build/enqueue.php while there is no build. */
export const renderStandIn = ( message: string ): string => `<?php
/**
 * Written by wp-block-refresh. The first build replaces it.
 */

defined( 'ABSPATH' ) || exit;

( static function () {
${ indent( phpNotice( message ) ) }
} )();
`;
