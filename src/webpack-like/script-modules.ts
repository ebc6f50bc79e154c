import type { Compiler, Configuration } from 'webpack';
import type { ServedConfig } from './target';
import { publishChanges, type ChangeLog } from './output/changes';
import { keepLastGoodBuild } from './output/last-good-build';
import { followOutput } from './output/follow';
import { briefStats } from './speed';
import { markStylesheets } from './output/stylesheets';

/**
 * The second config of `--experimental-modules`. WordPress's script modules cannot be swapped, so
 * it is built as without `--hot`, and a change reloads the front end.
 */
export function scriptModuleConfig( config: Configuration, log: ChangeLog ): ServedConfig {
	const plugin = ( compiler: Compiler ) => {
		// wp-scripts runs Fast Refresh's Babel plugin on modules, but not its webpack plugin.
		new compiler.webpack.DefinePlugin( {
			$RefreshReg$: '(() => {})',
			$RefreshSig$: '(() => (type) => type)',
		} ).apply( compiler );

		markStylesheets( compiler );
		keepLastGoodBuild( compiler );
		followOutput( compiler );
		publishChanges( compiler, log );

		// This config watches only the `block.json` files that it saw at the start.
		log.on( 'change', ( { change } ) => {
			if ( change.file.endsWith( 'block.json' ) ) {
				compiler.watching?.invalidate();
			}
		} );
	};
	return {
		...config,
		devServer: false,
		stats: briefStats( config ),
		// wp-scripts asks for a runtime chunk, but WordPress would never load it.
		optimization: { ...config.optimization, runtimeChunk: false },
		plugins: [ ...( config.plugins ?? [] ), plugin ],
	};
}
