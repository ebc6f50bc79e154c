// Turns a webpack config into one for Rspack, or says why that cannot be done.
import type { Configuration, RuleSetRule } from 'webpack';
import type { Project } from '../../project';
import { withJsxShims } from '../webpack-like/compile/jsx';
import { isLoader, mapLoaders } from '../webpack-like/compile/loaders';
import type { ServedConfig } from '../webpack-like/target';
import { nameOfPlugin, roleOf } from '../../project/wp-scripts';
import { SOURCE_TYPE_LOADER, swcLoaders, whyBabel } from './babel-to-swc';
import { NeedsWebpack, type Rspack } from './load';
import { withWebpackDefaults } from './webpack-defaults';

/** Rspack ignores a setting that it lacks, so only those that it is known to have may pass. */
const KNOWN_SETTINGS = {
	'': 'amd bail cache context dependencies devServer devtool entry experiments externals externalsPresets externalsType ignoreWarnings infrastructureLogging mode module name node optimization output performance plugins resolve resolveLoader stats target watch watchOptions',
	experiments: 'asyncWebAssembly cacheUnaffected layers outputModule topLevelAwait',
	module: 'defaultRules generator noParse parser rules unsafeCache',
	optimization:
		'avoidEntryIife checkWasmTypes chunkIds concatenateModules emitOnErrors flagIncludedChunks innerGraph mangleExports mergeDuplicateChunks minimize minimizer moduleIds nodeEnv providedExports realContentHash removeAvailableModules removeEmptyChunks runtimeChunk sideEffects splitChunks usedExports',
	output: 'assetModuleFilename asyncChunks chunkFilename chunkFormat chunkLoading chunkLoadingGlobal chunkLoadTimeout clean compareBeforeEmit crossOriginLoading cssChunkFilename cssFilename devtoolFallbackModuleFilenameTemplate devtoolModuleFilenameTemplate devtoolNamespace enabledChunkLoadingTypes enabledLibraryTypes environment filename globalObject hashDigest hashDigestLength hashFunction hashSalt hotUpdateChunkFilename hotUpdateGlobal hotUpdateMainFilename iife importFunctionName importMetaName library module path pathinfo publicPath scriptType sourceMapFilename strictModuleErrorHandling strictModuleExceptionHandling trustedTypes uniqueName wasmLoading webassemblyModuleFilename workerChunkLoading workerPublicPath workerWasmLoading',
	resolve:
		'alias aliasFields conditionNames enforceExtension extensionAlias extensions fallback fullySpecified mainFields mainFiles modules plugins preferAbsolute preferRelative roots symlinks',
};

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
	const { cacheGroups = {} } = config.optimization?.splitChunks || {};
	for ( const [ name, group ] of Object.entries( cacheGroups ) ) {
		if ( group && group.constructor !== Object ) {
			throw new NeedsWebpack( `the cache group "${ name }" of splitChunks is not an object` );
		}
	}
	for ( const plugin of config.plugins?.filter( Boolean ) ?? [] ) {
		const name = nameOfPlugin( plugin );
		const builtIn = Reflect.get( rspack, name );
		if (
			typeof builtIn === 'function' &&
			roleOf( plugin ) &&
			! ( ( plugin as object ) instanceof builtIn )
		) {
			throw new NeedsWebpack( `the config has webpack's own ${ name }` );
		}
	}
}

/** What the conversions of a project's configs have chosen. */
export interface Compilers {
	hasSwc: boolean;
	/** Why Babel stays, for each rule where it does. */
	causesForBabel: Set< string >;
}

export function toRspack(
	config: ServedConfig,
	rspack: Rspack,
	project: Project,
	compilers: Compilers
): ServedConfig {
	const { root } = project;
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
		const cause = whyBabel( use.options, project );
		if ( cause ) {
			compilers.causesForBabel.add( cause );
			return [ SOURCE_TYPE_LOADER, use ];
		}
		compilers.hasSwc = true;
		return swcLoaders( use.options, root );
	} );

	const { module = {}, target, devServer } = converted;
	return withWebpackDefaults(
		{
			...converted,
			// Rspack's list of browsers may be newer or older than the project's.
			target: String( target ).startsWith( 'browserslist' ) ? [ 'web', 'es2022' ] : target,
			optimization: { ...converted.optimization, minimize: false, minimizer: [] },
			module: { ...module, rules: module.rules?.map( withBuiltInSourceMaps ) },
			devServer: devServer && withoutStockProxy( devServer ),
		},
		root
	);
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

/** wp-scripts has the dev server proxy `/build` to itself. WordPress serves those files instead. */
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
	return { ...devServer, proxy: own.length ? own : undefined };
}
