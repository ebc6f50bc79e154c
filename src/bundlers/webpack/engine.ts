import path from 'node:path';
import type { Compiler, Configuration, WebpackPluginInstance } from 'webpack';
import { checkVersion, load } from '../../shared/packages';
import type { Replacement } from '../webpack-like/compile/browser-modules';
import { findStrictDirectives } from '../webpack-like/compile/strict-mode';
import type { Engine } from '../webpack-like/engine';
import { viewOf } from '../webpack-like/speed/views';
import { BROWSER_CODE, withPlugins } from '../webpack-like/target';
import { hasRole, resolveFromWpScripts, withOptions } from '../../project/wp-scripts';

const FAST_REFRESH = '@pmmmwh/react-refresh-webpack-plugin';

export const webpackEngine: Engine = {
	devServerVersion( { toolchain } ) {
		checkVersion( 'webpack-dev-server', toolchain.devServer, '4.7.0' );
		return toolchain.devServer;
	},

	fastRefreshHelpers( root ) {
		const file = resolveFromWpScripts( `${ FAST_REFRESH }/lib/runtime/RefreshUtils`, root );
		return file ? [ file ] : [];
	},

	withFastRefresh: ( config, { root } ) =>
		withPlugins( withFastRefresh( config, root ), keepStrictMode ),

	replaceModules,

	finish: ( config ) =>
		config.devServer === false ? withPlugins( config, keepDevServerOut ) : config,
};

/** A config that lists its own plugins may have left this one out, though Babel still needs it. */
function withFastRefresh( config: Configuration, root: string ): Configuration {
	// Fast Refresh has an overlay of its own, with a second socket, on top of the dev server's.
	const options = { overlay: false };
	if ( config.plugins?.some( ( plugin ) => hasRole( plugin, 'fast-refresh' ) ) ) {
		const plugins = config.plugins.map( ( plugin ) =>
			hasRole( plugin, 'fast-refresh' )
				? withOptions( plugin, { ...plugin.options, ...options } )
				: plugin
		);
		return { ...config, plugins };
	}
	const file = resolveFromWpScripts( FAST_REFRESH, root );
	const Plugin = file && load< new ( options: object ) => WebpackPluginInstance >( file );
	return Plugin ? withPlugins( config, new Plugin( options ) ) : config;
}

/** The line that Fast Refresh's loader puts before a file's own directives. */
const REFRESH_SETUP = /^__webpack_require__\.\$Refresh\$\.runtime = .*/;

function keepStrictMode( compiler: Compiler ): void {
	compiler.hooks.compilation.tap( 'BlockRefresh', ( { hooks } ) =>
		hooks.succeedModule.tap( 'BlockRefresh', ( module ) => {
			if ( module.type.startsWith( 'javascript' ) && ! module.buildInfo!.strict ) {
				const [ , own ] = String( module.originalSource()?.source() ).split(
					REFRESH_SETUP
				);
				if ( own && findStrictDirectives( own ) !== undefined ) {
					module.buildInfo!.strict = true;
				}
			}
		} )
	);
}

/**
 * Version 4 of the dev server ignores `devServer: false`, and adds its client to every config. While
 * it does that, it is given plugins that do nothing. https://github.com/webpack/webpack-dev-middleware/pull/1921
 */
function keepDevServerOut( compiler: Compiler ): void {
	const { webpack } = compiler;
	class Nothing {
		apply() {}
	}
	compiler.hooks.initialize.tap( 'BlockRefresh', () => {
		const members = { EntryPlugin: Nothing, HotModuleReplacementPlugin: Nothing };
		compiler.webpack = viewOf( webpack, members );
	} );
	compiler.hooks.watchRun.tap( { name: 'BlockRefresh', stage: -100 }, () => {
		compiler.webpack = webpack;
	} );
}

function replaceModules( compiler: Compiler, replacements: Replacement[] ): void {
	compiler.hooks.normalModuleFactory.tap( 'BlockRefresh', ( factory ) => {
		// Before externals are looked for, which goes by the request as it was written.
		factory.hooks.factorize.tapAsync( { name: 'BlockRefresh', stage: -100 }, ( data, done ) => {
			const [ , file ] =
				replacements.find( ( [ pattern ] ) => pattern.test( data.request ) ) ?? [];
			if ( ! file ) {
				return done();
			}
			const dependency = compiler.webpack.EntryPlugin.createDependency( file, {} );
			factory.create(
				{
					context: data.context,
					contextInfo: data.contextInfo,
					dependencies: [ dependency ],
				},
				( error, result ) => done( error, result?.module )
			);
		} );

		// A linked copy of this package is outside `node_modules`, where the project's loaders apply.
		factory.hooks.afterResolve.tap(
			{ name: 'BlockRefresh', stage: 100 },
			( { createData } ) => {
				if ( createData.resource?.startsWith( BROWSER_CODE + path.sep ) ) {
					createData.loaders = [];
				}
			}
		);
	} );
}
