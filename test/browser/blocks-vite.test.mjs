import { blockScenarios } from './blocks/index.mjs';
import { startVite, viteConfig } from './vite.mjs';

const PLUGIN = `<?php
/**
 * Plugin Name: Blocks under test
 */
require __DIR__ . '/build/enqueue.php';

add_action( 'init', function () {
	foreach ( glob( __DIR__ . '/src/*/block.json' ) as $file ) {
		// The script comes from assets.json.
		register_block_type( $file, array( 'editor_script_handles' => array() ) );
	}
} );
`;

blockScenarios(
	{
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
	},
	{ core: ! process.env.ALL_SCENARIOS }
);
