// Turns a webpack config into one for Rspack, or says why that cannot be done.
import type { Configuration, RuleSetRule } from 'webpack';
import { withJsxShims } from '../webpack-like/compile/jsx';
import { isLoader, mapLoaders } from '../webpack-like/compile/loaders';
import type { ServedConfig } from '../webpack-like/target';
import { nameOfPlugin, roleOf } from '../wp-scripts';
import { swcLoader, whyBabel } from './babel-to-swc';
import { NeedsWebpack, type Rspack } from './load';

/** Rspack ignores a setting that it lacks, so only those that it is known to have may pass. */
const KNOWN_SETTINGS = {
	'': 'amd bail cache context dependencies devServer devtool entry experiments externals externalsPresets externalsType ignoreWarnings infrastructureLogging mode module name node optimization output performance plugins resolve resolveLoader stats target watch watchOptions',
	experiments: 'asyncWebAssembly cacheUnaffected layers outputModule topLevelAwait',
	resolve:
		'alias aliasFields conditionNames enforceExtension extensionAlias extensions fallback fullySpecified mainFields mainFiles modules preferAbsolute preferRelative roots symlinks',
};

/** Of Rspack's own, beside those that have a role. */
const OTHER_PLUGINS = [ 'BannerPlugin', 'SourceMapDevToolPlugin', 'HotModuleReplacementPlugin' ];

export function checkForRspack( config: Configuration, rspack: Rspack ): void {
	for ( const [ section, known ] of Object.entries( KNOWN_SETTINGS ) ) {
		const settings = section ? config[ section as 'resolve' ] : config;
		for ( const [ key, value ] of Object.entries( settings ?? {} ) ) {
			const isSet = value !== undefined && ! ( Array.isArray( value ) && ! value.length );
			if ( isSet && ! known.split( ' ' ).includes( key ) ) {
				throw new NeedsWebpack( `the config sets ${ section && `${ section }.` }${ key }` );
			}
		}
	}
	for ( const plugin of config.plugins?.filter( Boolean ) ?? [] ) {
		const name = nameOfPlugin( plugin );
		const builtIn = Reflect.get( rspack, name );
		const isKnown = roleOf( plugin ) || OTHER_PLUGINS.includes( name );
		if ( ! isKnown || ( builtIn && ! ( ( plugin as object ) instanceof builtIn ) ) ) {
			throw new NeedsWebpack(
				`the config has a plugin that may not work on Rspack (${ name })`
			);
		}
	}
}

/** @param notes Gets what the user should know of the result. */
export function toRspack(
	config: ServedConfig,
	rspack: Rspack,
	root: string,
	notes: Set< string >
): ServedConfig {
	const converted = mapLoaders( withJsxShims( config, root ), ( use ) => {
		if ( isLoader( use, 'thread-loader' ) ) {
			throw new NeedsWebpack( 'the config uses thread-loader' );
		}
		if ( isLoader( use, 'mini-css-extract-plugin' ) ) {
			return { ...use, loader: rspack.CssExtractRspackPlugin.loader };
		}
		if ( ! isLoader( use, 'babel-loader' ) ) {
			return undefined;
		}
		const cause = whyBabel( use.options, root );
		if ( cause ) {
			notes.add( `Compiling with Babel, because ${ cause }.` );
		}
		return cause ? undefined : swcLoader( root );
	} );

	const { module = {}, target, devServer } = converted;
	return {
		...converted,
		// Rspack's list of browsers may be newer or older than the project's.
		target: String( target ).startsWith( 'browserslist' ) ? [ 'web', 'es2022' ] : target,
		optimization: { ...converted.optimization, minimize: false, minimizer: [] },
		module: {
			...module,
			// As in webpack, importing a name that is not exported is only a warning.
			parser: {
				...module.parser,
				javascript: { exportsPresence: 'auto', ...module.parser?.javascript },
			},
			rules: module.rules?.map( withBuiltInSourceMaps ),
		},
		devServer: devServer && withoutStockProxy( devServer ),
	};
}

/** Rspack reads the source maps of compiled files itself, without a call into JavaScript for each. */
function withBuiltInSourceMaps< T >( rule: T ): T {
	const { use, enforce, ...conditions } = ( rule ?? {} ) as RuleSetRule;
	const isMapLoader =
		typeof use === 'string' &&
		enforce === 'pre' &&
		isLoader( { loader: use, options: {} }, 'source-map-loader' );
	return isMapLoader ? ( { ...conditions, extractSourceMap: true } as T ) : rule;
}

/** wp-scripts has the dev server proxy `/build` to itself, for which we have no use. */
function withoutStockProxy( devServer: { proxy?: object } ): object {
	const { proxy = [] } = devServer;
	// Version 4 of webpack-dev-server took an object.
	const rules: Array< { context?: unknown } > = Array.isArray( proxy )
		? proxy
		: Object.entries( proxy ).map( ( [ context, rule ] ) => ( {
				context,
				...( typeof rule === 'string' ? { target: rule } : rule ),
			} ) );
	const own = rules.filter( ( { context } ) => String( context ) !== '/build' );
	return { static: false, ...devServer, proxy: own.length ? own : undefined };
}
