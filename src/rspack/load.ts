// Loads the Rspack that ships in this package, and gives it to a config that asks for webpack.
import Module from 'node:module';
import type webpack from 'webpack';
import { load, resolveFrom } from '../shared/packages';
import { resolveFromWpScripts } from '../wp-scripts';

/** Says why a project cannot run on Rspack. Its message follows the word "because". */
export class NeedsWebpack extends Error {}

/** Rspack has webpack's interface, as far as we use it. */
export type Rspack = typeof webpack & {
	CssExtractRspackPlugin: { new ( options?: object ): object; loader: string };
};

export function loadRspack(): Rspack {
	try {
		return load< { rspack: Rspack } >( '@rspack/core' ).rspack;
	} catch ( error ) {
		throw new NeedsWebpack(
			( error as NodeJS.ErrnoException ).code === 'ERR_REQUIRE_ESM'
				? `Rspack needs Node 20.19 or 22.12 or later, and this is ${ process.version }`
				: `Rspack's binary for ${ process.platform }-${ process.arch } is not installed or does not load`
		);
	}
}

/** An empty plugin, for one that is slow to load and that `start` would not run anyway. */
const standIn = ( name: string ) =>
	Object.defineProperty(
		class {
			apply() {}
		},
		'name',
		{ value: name }
	);

/**
 * From now on, `require( 'webpack' )` returns Rspack in this process. wp-scripts' config creates
 * plugins such as `DefinePlugin` from the webpack that it imports, and those run only on webpack.
 * If a config gets hold of the real webpack all the same, `checkForRspack` finds its plugins, and
 * `start` runs on webpack and says why.
 */
export function answerForWebpack( rspack: Rspack, root: string ): void {
	// Projects know these by their names, as when they filter wp-scripts' list of plugins.
	class MiniCssExtractPlugin extends rspack.CssExtractRspackPlugin {}
	const answers = {
		webpack: rspack,
		'mini-css-extract-plugin': MiniCssExtractPlugin,
		'@pmmmwh/react-refresh-webpack-plugin': standIn( 'ReactRefreshPlugin' ),
		'terser-webpack-plugin': standIn( 'TerserPlugin' ),
		'webpack-bundle-analyzer': { BundleAnalyzerPlugin: standIn( 'BundleAnalyzerPlugin' ) },
	};
	for ( const [ name, exports ] of Object.entries( answers ) ) {
		for ( const file of [ resolveFromWpScripts( name, root ), resolveFrom( root, name ) ] ) {
			if ( file ) {
				require.cache[ file ] = Object.assign( new Module( file ), {
					exports,
					loaded: true,
				} );
			}
		}
	}
}
