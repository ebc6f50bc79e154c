// After a save, wp-scripts' plugins redo their work for every block. This spares them what has not
// changed. What is written to disk stays the same.
import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import type { PageServer } from '../../../server';
import { copiedFolders, hasRole, type ForeignPlugin } from '../../../project/wp-scripts';
import { isLoader, mapLoaders, type LoaderUse } from '../compile/loaders';
import { runtimeName } from '../compile/shared-runtime';
import { SourceFolders } from '../compile/source-folders';
import { isUnknownPlugin } from '../known-plugins';
import { isRspack, type Target } from '../target';
import { themeEntries } from '../theme';
import { ChangedEntries } from './changed-entries';
import { sendUpdatesEarly } from './early-updates';
import { ignoreOthersEdits } from './others-edits';
import { PlainEdits } from './plain-edits';
import { reuseEntries, skipOnPlainEdits } from './scans';
import { explainSlowSettings } from './slow-settings';
import { setUpSourceMaps } from './source-maps';
import { skipTimestamps } from './timestamps';

/** With these options, one file describes every entry. */
const isPerEntry = ( { options }: ForeignPlugin ) =>
	! options?.combineAssets && ! options?.externalizedReport;

/** wp-scripts gives postcss-loader these options when the project has no PostCSS config. */
function withoutConfigSearch( use: LoaderUse ): LoaderUse | undefined {
	const { postcssOptions } = use.options as { postcssOptions?: { ident?: string } };
	const isOfWpScripts =
		isLoader( use, 'postcss-loader' ) &&
		path.isAbsolute( use.loader ) &&
		postcssOptions?.ident === 'postcss' &&
		! ( 'config' in postcssOptions );
	return isOfWpScripts
		? { loader: path.join( __dirname, 'quick-postcss-loader.js' ), options: use }
		: undefined;
}

export function withFasterRebuilds(
	config: Configuration,
	target: Target,
	{ pages, logger }: PageServer
): Configuration {
	const own = ( config.plugins ?? [] ).filter( Boolean );
	// A plugin that we do not know may read any file of the build, so all have to be made.
	const unknown = own.filter( isUnknownPlugin );
	const maySpare = ! unknown.length;
	const sources = new SourceFolders(
		own.flatMap( ( it ) => copiedFolders( it, target.context ) )
	);
	const edits = new PlainEdits( sources );
	const entries = new ChangedEntries( runtimeName( target ), () => themeEntries( config ) );

	const plugins = own.map( ( plugin ) => {
		const isCopy = copiedFolders( plugin, target.context ).length > 0;
		if ( isCopy || hasRole( plugin, 'php-paths' ) ) {
			return skipOnPlainEdits( plugin as ForeignPlugin, edits, isCopy && ! maySpare );
		}
		const isPerChunk = hasRole( plugin, 'rtl' ) || hasRole( plugin, 'dependencies' );
		return maySpare && isPerChunk && isPerEntry( plugin ) ? entries.narrow( plugin ) : plugin;
	} );

	/** As a plugin, this sees the options after the CLI has applied its flags. */
	const tune = ( compiler: Compiler ) => {
		const { options } = compiler;
		if ( ! isRspack( compiler ) && options.cache !== false ) {
			options.experiments.cacheUnaffected ??= true;
		}
		if ( isRspack( compiler ) && maySpare ) {
			skipTimestamps( compiler );
		}
		ignoreOthersEdits( compiler, sources, ! maySpare );
		const sayWhySlow = explainSlowSettings( compiler, logger, { unknown, sources } );
		const mapComment = setUpSourceMaps( compiler, target );
		sendUpdatesEarly( compiler, { edits, pages, isFinal: maySpare, mapComment, sayWhySlow } );
	};

	const reused = reuseEntries( config.entry, edits );

	return {
		...mapLoaders( config, withoutConfigSearch ),
		entry: reused.entry,
		watchOptions: { aggregateTimeout: 5, ...config.watchOptions },
		stats: briefStats( config ),
		plugins: [ sources, edits, entries, ...reused.plugins, ...plugins, tune ],
	};
}

/** One line for each build, unless the user has chosen otherwise. */
export function briefStats( { stats }: Configuration ): Configuration[ 'stats' ] {
	const isDefault = [ undefined, '{"children":false}' ].includes( JSON.stringify( stats ) );
	return isDefault ? { preset: 'errors-warnings', version: true, timings: true } : stats;
}
