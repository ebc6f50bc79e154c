// Loads the Rspack that ships in this package, and has a webpack config use it.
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

/** Takes the place of a plugin that does nothing under Rspack, and takes long to load. */
const standIn = ( name: string ) =>
	Object.defineProperty(
		class {
			apply() {}
		},
		'name',
		{ value: name }
	);

/**
 * From now on, whatever in this process imports webpack gets Rspack. A config that has loaded
 * webpack itself holds plugins that only webpack can run.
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
