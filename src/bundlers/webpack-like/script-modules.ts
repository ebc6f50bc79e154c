import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import type { Self } from '../../../runtime/shared/entry-script';
import type { PageServer } from '../../server';
import { relativePath } from '../../shared/paths';
import { runtimeFile } from './compile/shared-runtime';
import { withTransform } from './compile/transform';
import { briefStats } from './speed';
import { BROWSER_CODE, fileOfAsset, type ServedConfig, type Target } from './target';

const RUNTIME = path.join( BROWSER_CODE, 'script-module.js' );
/** The bundler would rewrite both of these in a module, but it leaves a banner alone. */
const bannerFor = ( client?: Self[ 'client' ] ) =>
	`const __BLOCK_REFRESH_SELF__ = { url: import.meta.url, load: ( url ) => import( url ), client: ${ JSON.stringify( client ) } };`;

/**
 * The second config of `--experimental-modules`. It has no hot updates, which older bundlers lack
 * for ES modules: the page imports the whole new bundle.
 *
 * @param target The build whose client a module loads, on a page that has no script to do that.
 */
export function scriptModuleConfig(
	original: Configuration,
	{ project, log }: PageServer,
	target?: Target
): ServedConfig {
	const config = withTransform( original, project );
	const plugin = ( compiler: Compiler ) => {
		const { BannerPlugin, EntryPlugin } = compiler.webpack;
		// An EntryPlugin with no name puts its module first in every entry.
		new EntryPlugin( compiler.context, RUNTIME, { name: undefined } ).apply( compiler );
		new BannerPlugin( {
			banner( { filename } ) {
				const folder = path.dirname(
					path.join( compiler.outputPath, fileOfAsset( filename ) )
				);
				return bannerFor(
					target && {
						id: target.id,
						file: relativePath(
							folder,
							path.join( target.outputPath, runtimeFile( target ) )
						),
					}
				);
			},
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
