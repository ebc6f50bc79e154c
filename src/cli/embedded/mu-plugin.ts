/** The must-use plugin of every embedded site. */
export const MU_PLUGIN = `<?php
/**
 * Plugin Name: Embedded site
 */

// Opening any admin page logs in as the administrator. The site listens on loopback only, and the
// host check keeps out a web page that has pointed its own domain there.
add_action(
	'login_init',
	function () {
		$site_host = wp_parse_url( home_url(), PHP_URL_HOST );
		if ( isset( $_GET['redirect_to'] ) && strtok( $_SERVER['HTTP_HOST'], ':' ) === $site_host ) {
			wp_set_auth_cookie( 1, true );
			wp_safe_redirect( wp_unslash( $_GET['redirect_to'] ) );
			exit;
		}
	}
);

// Every editor opens with the same preferences, and with no dialog in front of it.
add_filter(
	'get_user_metadata',
	function ( $value, $user_id, $key ) {
		$no_guides = array(
			'welcomeGuide'         => false,
			'welcomeGuideStyles'   => false,
			'welcomeGuidePage'     => false,
			'welcomeGuideTemplate' => false,
		);
		$preferences = array(
			'core'           => array( 'enableChoosePatternModal' => false ),
			'core/edit-post' => $no_guides,
			'core/edit-site' => $no_guides,
		);
		return $GLOBALS['wpdb']->get_blog_prefix() . 'persisted_preferences' === $key ? array( $preferences ) : $value;
	},
	10,
	3
);

// Until it knows this, WordPress prints a script that finds it out, so one admin page would differ
// from its next load.
add_filter( 'pre_site_option_can_compress_scripts', '__return_zero' );

// Nothing waits on the network.
add_filter( 'pre_option_show_avatars', '__return_zero' );
add_filter( 'should_load_remote_block_patterns', '__return_false' );
add_filter( 'pre_wp_mail', '__return_false' );
remove_action( 'admin_init', '_maybe_update_core' );
remove_action( 'admin_init', '_maybe_update_plugins' );
remove_action( 'admin_init', '_maybe_update_themes' );
`;
