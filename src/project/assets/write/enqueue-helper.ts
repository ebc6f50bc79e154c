import { indent } from './php';

/** A method that finds the URL of a folder, in a child theme, a parent theme or a plugin. */
export const FOLDER_URL = `public function folder_url( $folder ) {
	$folder = wp_normalize_path( $folder );
	$themes = array(
		get_template_directory()   => get_template_directory_uri(),
		get_stylesheet_directory() => get_stylesheet_directory_uri(),
	);
	foreach ( $themes as $theme => $url ) {
		$theme = wp_normalize_path( realpath( $theme ) ?: $theme );
		if ( 0 === strpos( "$folder/", "$theme/" ) ) {
			return $url . substr( $folder, strlen( $theme ) );
		}
	}
	return plugins_url( '', "$folder/index.php" );
}`;

/**
 * The part of enqueue.php that is the same for every project. It is an anonymous class, so that any
 * number of themes and plugins, built by any version of this package, share no name.
 */
export const ENQUEUE_HELPER = `$assets = new class() {
	/** The handles as WordPress has them, by their names in this file. */
	public $script_handles = array();
	public $style_handles  = array();

	/** The URL of a file in this folder, be it in a child theme, a parent theme or a plugin. */
	public function url( $file ) {
		if ( preg_match( '#^(https?:)?//#', $file ) ) {
			return $file;
		}
		return $this->folder_url( __DIR__ ) . '/' . $file;
	}

${ indent( FOLDER_URL ) }

	public function script( $name, $file, $dependencies, $version, $is_module = false ) {
		$handle = $this->script_handles[ $name ];
		wp_register_script( $handle, $this->url( $file ), $this->rename( $dependencies, $this->script_handles ), $version, true );
		if ( $is_module ) {
			add_filter(
				'wp_script_attributes',
				static function ( $attributes ) use ( $handle ) {
					return "$handle-js" === ( $attributes['id'] ?? '' ) ? array( 'type' => 'module' ) + $attributes : $attributes;
				}
			);
		}
	}

	public function style( $name, $file, $dependencies, $version, $has_rtl = false ) {
		$handle = $this->style_handles[ $name ];
		wp_register_style( $handle, $this->url( $file ), $this->rename( $dependencies, $this->style_handles ), $version );
		if ( $has_rtl ) {
			wp_style_add_data( $handle, 'rtl', 'replace' );
		}
	}

	public function enqueue_script( $name ) {
		wp_enqueue_script( $this->script_handles[ $name ] ?? $name );
	}

	public function enqueue_style( $name ) {
		wp_enqueue_style( $this->style_handles[ $name ] ?? $name );
	}

	/** Where another theme or plugin has a handle already, ours gets a number, so that both load. */
	public function claim( $names, $registry ) {
		$handles = array();
		foreach ( $names as $name ) {
			$handle = $name;
			for ( $number = 2; $registry->query( $handle ) || ( $handle !== $name && in_array( $handle, $names, true ) ); $number++ ) {
				$handle = "$name-$number";
			}
			$handles[ $name ] = $handle;
		}
		return $handles;
	}

	/** A condition that PHP cannot evaluate, such as a missing function, costs only its asset. */
	public function holds( $name, $condition ) {
		try {
			return $condition();
		} catch ( Error $error ) {
			trigger_error( esc_html( "$name was not enqueued, because its condition in assets.json failed: " . $error->getMessage() ), E_USER_NOTICE );
			return false;
		}
	}

	private function rename( $names, $handles ) {
		foreach ( $names as $index => $name ) {
			$names[ $index ] = $handles[ $name ] ?? $name;
		}
		return $names;
	}
};`;
