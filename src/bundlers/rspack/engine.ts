import path from 'node:path';
import type { Compiler, WebpackPluginInstance } from 'webpack';
import { load } from '../../shared/packages';
import type { Engine } from '../webpack-like/engine';
import { BROWSER_CODE, withPlugins } from '../webpack-like/target';
import { hasRole, type CommandLine } from '../../project/wp-scripts';
import { addCatchUpUpdates } from './catch-up';
import { keepUpdatesLean } from './lean-updates';
import { withUnknownPluginsNamed, withWebpackPlugins } from './webpack-plugins';

const FAST_REFRESH = '@rspack/plugin-react-refresh';

/** What Rspack's own CLI is doing, if that is what has loaded the config. */
export function rspackCommand( { program, args }: CommandLine ): 'serve' | 'build' | undefined {
	if ( ! /[\\/]rspack(\.js)?$/.test( program ) ) {
		return undefined;
	}
	return args.some( ( it ) => [ 'dev', 'serve', 's' ].includes( it ) ) ? 'serve' : 'build';
}

export const rspackEngine: Engine = {
	prepare: withWebpackPlugins,

	devServerVersion: () => undefined,

	fastRefreshHelpers: () => [ require.resolve( `${ FAST_REFRESH }/react-refresh` ) ],

	withFastRefresh( config ) {
		const { ReactRefreshRspackPlugin } = load< {
			ReactRefreshRspackPlugin: new ( options: object ) => WebpackPluginInstance;
		} >( FAST_REFRESH );
		const plugins = ( config.plugins ?? [] ).filter(
			( plugin ) => ! hasRole( plugin, 'fast-refresh' )
		);
		const exclude = [ /[\\/]node_modules[\\/]/, BROWSER_CODE + path.sep ];
		return { ...config, plugins: [ ...plugins, new ReactRefreshRspackPlugin( { exclude } ) ] };
	},

	replaceModules( compiler: Compiler, replacements ) {
		for ( const [ request, file ] of replacements ) {
			new compiler.webpack.NormalModuleReplacementPlugin( request, file ).apply( compiler );
		}
	},

	finish( config, target ) {
		// WordPress serves the files, so the dev server would never hear that one is wanted.
		const eager = { ...config, lazyCompilation: false };
		return withPlugins(
			eager,
			target && ( ( compiler ) => addCatchUpUpdates( compiler, target ) ),
			keepUpdatesLean
		);
	},
};

/** For Rspack's own CLI, which cannot turn to webpack for a plugin as `start` does. */
export const rspackCliEngine: Engine = {
	...rspackEngine,
	prepare: ( config ) => withUnknownPluginsNamed( withWebpackPlugins( config ) ),
};
