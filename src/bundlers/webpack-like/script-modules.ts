import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import type { PageServer } from '../../server';
import { withTransform } from './compile/transform';
import { briefStats } from './speed';
import { BROWSER_CODE, type ServedConfig } from './target';

const RUNTIME = path.join( BROWSER_CODE, 'script-module.js' );
/** The bundler would rewrite both of these in a module, but it leaves a banner alone. */
const SELF =
	'const __BLOCK_REFRESH_SELF__ = { url: import.meta.url, load: ( url ) => import( url ) };';

/**
 * The second config of `--experimental-modules`. It has no hot updates, which older bundlers lack
 * for ES modules: the page imports the whole new bundle.
 */
export function scriptModuleConfig(
	original: Configuration,
	{ project, log }: PageServer
): ServedConfig {
	const config = withTransform( original, project );
	const plugin = ( compiler: Compiler ) => {
		const { BannerPlugin, EntryPlugin } = compiler.webpack;
		// An EntryPlugin with no name puts its module first in every entry.
		new EntryPlugin( compiler.context, RUNTIME, { name: undefined } ).apply( compiler );
		new BannerPlugin( {
			banner: SELF,
			raw: true,
			entryOnly: true,
			test: /\.m?js(\?|$)/,
		} ).apply( compiler );

		// wp-scripts runs Fast Refresh's Babel plugin on modules, but not its webpack plugin.
		new compiler.webpack.DefinePlugin( {
			$RefreshReg$: '(() => {})',
			$RefreshSig$: '(() => (type) => type)',
		} ).apply( compiler );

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
		resolve: {
			...config.resolve,
			alias: { ...config.resolve?.alias, 'wp-block-refresh/runtime$': RUNTIME },
		},
		stats: briefStats( config ),
		// wp-scripts asks for a runtime chunk, but WordPress would never load it.
		optimization: { ...config.optimization, runtimeChunk: false },
		plugins: [ ...( config.plugins ?? [] ), plugin ],
	};
}
