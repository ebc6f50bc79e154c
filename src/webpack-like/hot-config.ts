import type { Compiler, Configuration } from 'webpack';
import { UserError } from '../shared/user-error';
import { checkWpScripts, hasRole } from '../wp-scripts';
import { addClientToBlocks, withDevelopmentBlockJson } from './blocks/block-json';
import { withAwaitedManifest } from './blocks/blocks-manifest';
import { withNewBlocks } from './blocks/new-blocks';
import { browserModules } from './compile/browser-modules';
import { addressFile, withSharedRuntime } from './compile/shared-runtime';
import { withTransform } from './compile/transform';
import { buildWholeSaves } from './compile/whole-saves';
import type { Engine } from './engine';
import { ChangeLog, publishChanges } from './output/changes';
import { followOutput } from './output/follow';
import { keepLastGoodBuild } from './output/last-good-build';
import { cleanUpAfterLastRun, keepRecords } from './output/last-run';
import { addRuntimeLoader } from './output/runtime-loader';
import { markStylesheets } from './output/stylesheets';
import { writerOf } from './output/writer';
import { scriptModuleConfig } from './script-modules';
import { devServerOptions } from './server/options';
import { withFasterRebuilds } from './speed';
import { describeTarget, withPlugins, type ServedConfig, type Target } from './target';
import { themeSite, withThemeInFirst } from './theme';

const ownPlugins = new Set< unknown >();

/** The configs for `--hot`. One dev server, which the first script config carries, serves all. */
export function withHotReloading(
	given: ServedConfig[],
	engine: Engine,
	sites: string[]
): ServedConfig[] {
	if ( given.some( ( { plugins } ) => plugins?.some( ( each ) => ownPlugins.has( each ) ) ) ) {
		throw new UserError(
			'withBlockRefresh() got a config that it has already wrapped. Call it once, after your own changes: ' +
				'a shared base config should export its config unwrapped.'
		);
	}
	checkWpScripts( process.cwd() );
	const version = engine.devServerVersion( process.cwd() );
	const prepared = given.map( ( it ) =>
		withoutCleaning( withNewBlocks( engine.prepare?.( it ) ?? it ) )
	);
	const configs = withThemeInFirst( prepared, true );
	const log = new ChangeLog();
	const scriptConfigs = configs.filter( isForScripts );
	const targets = scriptConfigs.map( describeTarget );
	const admitted = () => [
		...sites,
		...scriptConfigs.flatMap( ( each ) => themeSite( each ) ?? [] ),
	];
	const { devServer: own } = scriptConfigs.find( ( each ) => each.devServer ) ?? {};
	const devServer = devServerOptions( own || {}, { targets, log, admitted, version } );

	return configs
		.map( ( config ) => {
			const index = scriptConfigs.indexOf( config );
			if ( index === -1 ) {
				return config.output?.module
					? scriptModuleConfig( config, log )
					: { ...config, devServer: false as const };
			}
			return {
				...scriptConfig( config, targets[ index ], engine, log ),
				devServer: index === 0 ? devServer : undefined,
			};
		} )
		.map( ( config, index ) =>
			engine.finish(
				withPlugins( config, buildWholeSaves, ( compiler ) => void writerOf( compiler ) ),
				targets[ scriptConfigs.indexOf( configs[ index ] ) ]
			)
		);
}

const isForScripts = ( { output, devServer, target }: ServedConfig ) =>
	! output?.module &&
	devServer !== false &&
	! /^(async-)?node|^webworker/.test( String( target ) );

/** The writer removes what is stale. Cleaning would also remove hot updates and `server.json`. */
const withoutCleaning = ( config: ServedConfig ): ServedConfig => ( {
	...config,
	output: { ...config.output, clean: false, compareBeforeEmit: false },
	plugins: config.plugins?.filter( ( plugin ) => ! hasRole( plugin, 'clean' ) ),
} );

function scriptConfig(
	original: Configuration,
	target: Target,
	engine: Engine,
	log: ChangeLog
): Configuration {
	const steps = [
		engine.withFastRefresh,
		withTransform,
		withDevelopmentBlockJson,
		withFasterRebuilds,
		withAwaitedManifest,
	];
	const config = steps.reduce( ( result, step ) => step( result, target ), original );

	const plugin = ( compiler: Compiler ) => {
		new compiler.webpack.DefinePlugin( {
			__BLOCK_REFRESH_ADDRESS__: JSON.stringify( addressFile( target ) ),
			__BLOCK_REFRESH_TARGET__: JSON.stringify( target.id ),
		} ).apply( compiler );
		engine.replaceModules( compiler, browserModules( original ) );
		cleanUpAfterLastRun( compiler, target );
		addRuntimeLoader( compiler, target );
		addClientToBlocks( compiler, target );
		markStylesheets( compiler );
		keepLastGoodBuild( compiler );
		keepRecords( compiler, target );
		followOutput( compiler, target.copiedSources );
		publishChanges( compiler, log, target.folder );
	};
	ownPlugins.add( plugin );
	const helpers = engine.fastRefreshHelpers( target.root );
	return withPlugins( withSharedRuntime( config, target, helpers ), plugin );
}
