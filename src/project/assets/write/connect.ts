// The PHP by which a dev server connects every page of the site, with no script of the project's on it.
import { FOLDER_URL } from './enqueue-helper';
import { IS_RUNNING } from './heartbeat';
import { indent } from './php';

/** In the project's folder. It has no leading dot, since web servers refuse to serve such a folder. */
export const CONNECT_FOLDER = 'block-refresh';
export const CONNECT_FILE = `${ CONNECT_FOLDER }/connect.php`;

/** What `init` adds to a theme or a plugin. The file exists only while a dev server runs. */
export const CONNECT_LINE = `if ( is_file( __DIR__ . '/${ CONNECT_FILE }' ) ) { include __DIR__ . '/${ CONNECT_FILE }'; }`;

/** A `heartbeat*.json` beside that file lists these as its `scripts`. */
export interface ClientScript {
	/** A URL, or a path with slashes from the folder of connect.php. */
	file: string;
	/** Whether it is printed in the head, and not at the end of the page. */
	isEarly?: boolean;
	attributes?: Record< string, string >;
}

/** It is the same in every run, so that PHP's opcache cannot serve an outdated one. */
export const CONNECT_PHP = `<?php
/**
 * Written by wp-block-refresh, which removes this folder when its dev server stops. It does nothing
 * unless that server is running, so a copy that is left behind or deployed by mistake is harmless.
 */

defined( 'ABSPATH' ) || exit;

( new class() {
	const HOOKS = array(
		'early' => array( 'wp_head', 'admin_print_scripts', 'login_head', 'embed_head', 'customize_controls_print_scripts' ),
		'late'  => array( 'wp_footer', 'admin_print_footer_scripts', 'login_footer', 'embed_footer', 'customize_controls_print_footer_scripts' ),
	);

	private $printed = array();

	public function add_hooks() {
		foreach ( self::HOOKS as $place => $hooks ) {
			foreach ( $hooks as $hook ) {
				add_action(
					$hook,
					function () use ( $place ) {
						$this->print_scripts( $place );
					},
					'early' === $place ? 0 : PHP_INT_MAX
				);
			}
		}
	}

	private function print_scripts( $place ) {
		if ( isset( $this->printed[ $place ] ) ) {
			return;
		}
		$this->printed[ $place ] = true;
		foreach ( preg_grep( '/^heartbeat.*\\.json$/', @scandir( __DIR__ ) ?: array() ) as $name ) {
			$server  = json_decode( (string) @file_get_contents( __DIR__ . "/$name" ), true );
			$scripts = array_filter(
				$server['scripts'] ?? array(),
				static function ( $script ) use ( $place ) {
					return empty( $script['isEarly'] ) === ( 'late' === $place );
				}
			);
			foreach ( $scripts && $this->is_running( $server ) ? $scripts : array() as $script ) {
				$url = $this->url( $script['file'] );
				if ( $url ) {
					// By this attribute, pages leave the tag out when they compare two answers of the site.
					// Its value is where they find opcache.php.
					$attributes = array( 'src' => $url, 'data-block-refresh' => $this->folder_url( __DIR__ ) ?: true );
					// By this one they tell PHP's answer to their request from a page cache's. It is padded,
					// since they also compare the sizes of answers.
					$attributes['data-request'] = sprintf( '%09d', (int) ( $_SERVER['HTTP_X_BLOCK_REFRESH'] ?? 0 ) );
					echo trim( wp_get_script_tag( $attributes + ( $script['attributes'] ?? array() ) ) );
				}
			}
		}
	}

	private function is_running( $server ) {
${ indent( indent( IS_RUNNING ) ) }
	}

	private function url( $file ) {
		if ( preg_match( '#^https?://#', $file ) ) {
			return $file;
		}
		$path = realpath( __DIR__ . "/$file" );
		return $path ? $this->folder_url( dirname( $path ) ) . '/' . basename( $path ) . '?ver=' . md5_file( $path ) : false;
	}

${ indent( FOLDER_URL ) }
} )->add_hooks();
`;
