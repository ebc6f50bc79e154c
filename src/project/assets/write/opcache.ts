// The PHP by which a page has the opcache forget a saved file. Only the site's own PHP can do that.
import { OPCACHE_IS_CLEAR } from '../../../shared/opcache';

/** Files go by their names, since the site may have a copy of each, or know the project by another path. */
export const OPCACHE_PHP = `<?php
/**
 * Written by wp-block-refresh, which removes it when its dev server stops. It makes PHP read saved
 * files again, and does nothing unless that server is running.
 */

$is_running = false;
foreach ( preg_grep( '/^(server|heartbeat.*)\\.json$/', @scandir( __DIR__ ) ?: array() ) as $name ) {
	$server = json_decode( (string) @file_get_contents( __DIR__ . "/$name" ), true );
	// One kind of file counts in seconds, and the other in milliseconds.
	$seconds    = ( $server['time'] ?? 0 ) / ( 'server.json' === $name ? 1000 : 1 );
	$is_running = $is_running || abs( time() - $seconds ) < 60;
}
if ( ! $is_running ) {
	http_response_code( 404 );
	exit;
}

$can_clear = function_exists( 'opcache_get_status' ) && function_exists( 'opcache_invalidate' );
$scripts   = ( $can_clear ? @opcache_get_status() : array() )['scripts'] ?? null;
$names     = (array) ( $_POST['names'] ?? array() );
foreach ( array_keys( $scripts ?? array() ) as $file ) {
	$is_saved = in_array( basename( $file ), $names, true );
	// A build may have written these for any save. Those that have not changed stay in the cache.
	$is_built = preg_match( '/^(.*\\.asset|enqueue|blocks-manifest)\\.php$/', basename( $file ) );
	if ( ( $is_saved || $is_built ) && ! preg_match( '#\\bwp-(admin|includes)[/\\\\\\\\]#', $file ) ) {
		opcache_invalidate( $file, $is_saved );
	}
}

header( 'Content-Type: text/plain' );
$is_stuck = null === $scripts && filter_var( ini_get( 'opcache.enable' ), FILTER_VALIDATE_BOOLEAN );
if ( $is_stuck && ! filter_var( ini_get( 'opcache.validate_timestamps' ), FILTER_VALIDATE_BOOLEAN ) ) {
	echo 'opcache.validate_timestamps=0';
} elseif ( $is_stuck && ini_get( 'opcache.revalidate_freq' ) > 2 ) {
	// Up to two seconds, the page's second look finds the edit.
	echo 'opcache.revalidate_freq=', (int) ini_get( 'opcache.revalidate_freq' );
} else {
	echo '${ OPCACHE_IS_CLEAR }';
}
`;
