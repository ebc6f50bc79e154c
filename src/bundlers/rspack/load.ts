// Loads the Rspack that ships in this package, and gives it to a config that asks for webpack.
import Module from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import type webpack from 'webpack';
import { load, resolveFrom } from '../../shared/packages';
import { resolveFromWpScripts } from '../../project/wp-scripts';

/** Says why a project cannot run on Rspack. Its message follows the word "because". */
export class NeedsWebpack extends Error {}

/** An error in a few words, without the colours and the mark that Rspack adds. */
export const firstLineOf = ( error: unknown ): string =>
	stripVTControlCharacters( String( ( error as Error )?.message ?? error ) )
		.replace( /^\s*×/, '' )
		.trim()
		.split( '\n' )[ 0 ];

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

/** Plugins that wp-scripts' config imports, that are slow to load and that seldom run under `start`. */
const SLOW_PLUGINS = [
	[ '@pmmmwh/react-refresh-webpack-plugin', 'ReactRefreshPlugin' ],
	[ 'terser-webpack-plugin', 'TerserPlugin' ],
	[ 'webpack-bundle-analyzer', 'BundleAnalyzerPlugin' ],
];

type Plugin = new ( ...args: unknown[] ) => { apply( compiler: unknown ): void };

/** The exports of such a package, which load it only if its plugin is applied or more is asked for. */
function loadedOnUse( file: string, name: string ): object {
	const loadReal = () => {
		if ( require.cache[ file ]?.exports === exports ) {
			delete require.cache[ file ];
		}
		return load< Plugin & Record< string, Plugin > >( file );
	};
	class StandIn {
		readonly #args;

		constructor( ...args: unknown[] ) {
			this.#args = args;
		}

		apply( compiler: unknown ) {
			const real = loadReal();
			new ( real[ name ] ?? real )( ...this.#args ).apply( compiler );
		}
	}
	Object.defineProperties( StandIn, { name: { value: name }, [ name ]: { value: StandIn } } );
	const exports: object = new Proxy( StandIn, {
		get: ( target, key ) =>
			key in target || typeof key === 'symbol'
				? Reflect.get( target, key )
				: loadReal()[ key ],
	} );
	return exports;
}

/**
 * From now on, `require( 'webpack' )` returns Rspack in this process. wp-scripts' config creates
 * plugins such as `DefinePlugin` from the webpack that it imports, and those run only on webpack.
 * If a config gets hold of the real webpack all the same, `MissingApi` finds its plugins, and
 * `start` runs on webpack and says why.
 */
export function answerForWebpack( rspack: Rspack, root: string ): void {
	// Projects know these by their names, as when they filter wp-scripts' list of plugins.
	class MiniCssExtractPlugin extends rspack.CssExtractRspackPlugin {}
	const answers: Array< [ string, ( file: string ) => object ] > = [
		[ 'webpack', () => rspack ],
		[ 'mini-css-extract-plugin', () => MiniCssExtractPlugin ],
		...SLOW_PLUGINS.map( ( [ name, plugin ] ): ( typeof answers )[ number ] => [
			name,
			( file ) => loadedOnUse( file, plugin ),
		] ),
	];
	for ( const [ name, exportsOf ] of answers ) {
		for ( const file of [ resolveFromWpScripts( name, root ), resolveFrom( root, name ) ] ) {
			if ( file ) {
				require.cache[ file ] = Object.assign( new Module( file ), {
					exports: exportsOf( file ),
					loaded: true,
				} );
			}
		}
	}
}
