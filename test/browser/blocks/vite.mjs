import { startVite, viteConfig } from '../vite.mjs';

const PLUGIN = `<?php
/**
 * Plugin Name: Blocks under test
 */
// The plugin is activated before the dev server starts.
if ( is_file( __DIR__ . '/build/enqueue.php' ) ) {
	require __DIR__ . '/build/enqueue.php';
}

// The scripts come from assets.json.
add_filter( 'block_type_metadata', function ( $metadata ) {
	return 0 === strpos( $metadata['name'], 'test/' ) ? array( 'editorScript' => null ) + $metadata : $metadata;
} );

add_action( 'init', function () {
	foreach ( glob( __DIR__ . '/src/*/block.json' ) as $file ) {
		register_block_type( $file );
	}
} );
`;

/** The Vite plugin, with an entry in assets.json for each block. */
export const vite = {
	files: ( ids ) => ( {
		'plugin.php': PLUGIN,
		'vite.config.mjs': viteConfig(),
		'assets.json': {
			assets: {
				enqueue_block_editor_assets: ids
					.toSorted()
					.map( ( id ) => ( { path: `/${ id }/index`, ext: 'js' } ) ),
			},
		},
	} ),
	startDevServer: ( project ) => startVite( project ),
	webpack: false,
};
