// After a save, wp-scripts' plugins redo their work for every block. This spares them what has not
// changed. What is written to disk stays the same.
import type { Compiler, Configuration } from 'webpack';
import { copiedFolders, hasRole, roleOf, type ForeignPlugin } from '../../wp-scripts';
import { runtimeFile, runtimeName } from '../compile/shared-runtime';
import { SourceFolders } from '../compile/source-folders';
import { isRspack, type Target } from '../target';
import { isThemePlugin, themeEntries } from '../theme';
import { ChangedEntries } from './changed-entries';
import { PlainEdits } from './plain-edits';
import { reuseEntries, skipOnPlainEdits } from './scans';

/** With these options, one file describes every entry. */
const isPerEntry = ( { options }: ForeignPlugin ) =>
	! options?.combineAssets && ! options?.externalizedReport;

export function withFasterRebuilds( config: Configuration, target: Target ): Configuration {
	const own = ( config.plugins ?? [] ).filter( Boolean );
	// A plugin that we do not know may read any file of the build, so all have to be made.
	const maySpare = own.every( ( plugin ) => roleOf( plugin ) || isThemePlugin( plugin ) );
	const sources = new SourceFolders(
		own.flatMap( ( it ) => copiedFolders( it, target.context ) )
	);
	const edits = new PlainEdits( sources );
	const entries = new ChangedEntries( runtimeName( target ), () => themeEntries( config ) );

	const plugins = own.map( ( plugin ) => {
		const isCopy = maySpare && copiedFolders( plugin, target.context ).length > 0;
		if ( isCopy || hasRole( plugin, 'php-paths' ) ) {
			return skipOnPlainEdits( plugin as ForeignPlugin, edits );
		}
		const isPerChunk = hasRole( plugin, 'rtl' ) || hasRole( plugin, 'dependencies' );
		return maySpare && isPerChunk && isPerEntry( plugin ) ? entries.narrow( plugin ) : plugin;
	} );

	return {
		...config,
		entry: reuseEntries( config.entry, edits ),
		watchOptions: { aggregateTimeout: 5, ...config.watchOptions },
		stats: briefStats( config ),
		plugins: [ sources, edits, entries, ...plugins, ( compiler ) => tune( compiler, target ) ],
	};
}

/** As a plugin, this sees the options after the CLI has applied its flags. */
function tune( compiler: Compiler, target: Target ): void {
	const { options } = compiler;
	// The runtime changes with every build, and holds none of the user's code.
	if ( options.devtool === 'source-map' ) {
		options.devtool = false;
		new compiler.webpack.SourceMapDevToolPlugin( {
			filename: options.output.sourceMapFilename ?? '[file].map[query]',
			moduleFilenameTemplate: options.output.devtoolModuleFilenameTemplate,
			namespace: options.output.devtoolNamespace ?? target.id,
			exclude: runtimeFile( target ),
		} ).apply( compiler );
	}
	if ( ! isRspack( compiler ) && options.cache !== false ) {
		options.experiments.cacheUnaffected ??= true;
	}
}

/** One line for each build, unless the user has chosen otherwise. */
export function briefStats( { stats }: Configuration ): Configuration[ 'stats' ] {
	const isDefault = [ undefined, '{"children":false}' ].includes( JSON.stringify( stats ) );
	return isDefault ? { preset: 'errors-warnings', version: true, timings: true } : stats;
}
