// After a save, wp-scripts' plugins redo their work for every block. This spares them what has not
// changed. What is written to disk stays the same.
import type { Compiler, Configuration } from 'webpack';
import { isPlugin, type Target } from '../target';
import { runtimeFile } from '../compile/shared-runtime';
import { reuseCopies, sourceFoldersOf } from './copies';
import { PlainEdits } from './plain-edits';
import { reuseRtl } from './rtl';
import { reuseEntries, reusePhpPaths } from './scans';
import { skipUnchangedWrites } from './writes';

export function withFasterRebuilds( config: Configuration, target: Target ): Configuration {
	const own = config.plugins ?? [];
	const edits = new PlainEdits(
		own.flatMap( ( plugin ) => sourceFoldersOf( plugin, target.root ) )
	);

	const plugins = own.map( ( plugin ) => {
		if ( isPlugin( plugin, 'CopyPlugin' ) ) {
			return reuseCopies( plugin, edits, target.root );
		}
		if ( isPlugin( plugin, 'PhpFilePathsPlugin' ) ) {
			return reusePhpPaths( plugin, edits );
		}
		return isPlugin( plugin, 'RtlCssPlugin' ) ? reuseRtl( plugin ) : plugin;
	} );

	// The runtime changes with every build, and holds none of the user's code.
	const hasMapFiles = config.devtool === 'source-map';
	const mapAllButRuntime = ( compiler: Compiler ) =>
		new compiler.webpack.SourceMapDevToolPlugin( {
			filename: config.output?.sourceMapFilename ?? '[file].map[query]',
			moduleFilenameTemplate: config.output?.devtoolModuleFilenameTemplate,
			namespace: config.output?.devtoolNamespace ?? target.id,
			exclude: runtimeFile( target ),
		} ).apply( compiler );

	return {
		...config,
		entry: reuseEntries( config.entry, edits ),
		devtool: hasMapFiles ? false : config.devtool,
		// Under the dev server this would clean only the copy in memory.
		output: { ...config.output, clean: false },
		watchOptions: { aggregateTimeout: 5, ...config.watchOptions },
		experiments: { cacheUnaffected: true, ...config.experiments },
		stats: briefStats( config ),
		plugins: [ edits, ...plugins, skipUnchangedWrites, hasMapFiles && mapAllButRuntime ],
	};
}

/** One line for each build, unless the user has chosen otherwise. */
export function briefStats( { stats }: Configuration ): Configuration[ 'stats' ] {
	const isDefault = [ undefined, '{"children":false}' ].includes( JSON.stringify( stats ) );
	return isDefault ? { preset: 'errors-warnings', version: true, timings: true } : stats;
}
