import { phpString } from './php';

/** PHP that says on every kind of page why the project's scripts and styles are missing. */
export const phpNotice = ( message: string ): string =>
	`$message = basename( dirname( __DIR__ ) ) . ${ phpString( `: ${ message }` ) };
add_action( 'admin_notices', static function () use ( $message ) {
	echo '<div class="notice notice-error"><p>' . esc_html( $message ) . '</p></div>';
} );
add_action( 'enqueue_block_editor_assets', static function () use ( $message ) {
	wp_add_inline_script( 'wp-notices', 'wp.data.dispatch( "core/notices" ).createErrorNotice( ' . wp_json_encode( $message ) . ' );' );
} );
add_action( 'wp_footer', static function () use ( $message ) {
	echo '<p role="alert" style="position:fixed;inset:auto 0 0;z-index:99999;margin:0;padding:1em;background:#b32d2e;color:#fff;font:14px sans-serif">' . esc_html( $message ) . '</p>';
} );`;
