import type { Compiler, Configuration } from 'webpack';
import type { Project } from '../../project';
import { PageServer, type Logger } from '../../server';
import { UserError } from '../../shared/user-error';
import { checkWpScripts, hasRole } from '../../project/wp-scripts';
import { addClientToBlocks, withDevelopmentBlockJson } from './blocks/block-json';
import { withAwaitedManifest } from './blocks/blocks-manifest';
import { keepNamedPhp } from './blocks/named-php';
import { withNewBlocks } from './blocks/new-blocks';
import { browserModules } from './compile/browser-modules';
import { addressFile, withSharedRuntime } from './compile/shared-runtime';
import { withTransform } from './compile/transform';
import { buildWholeSaves } from './compile/whole-saves';
import type { Engine } from './engine';
import { publishChanges } from './output/changes';
import { expireOldFiles } from './output/expiry';
import { followOutput } from './output/follow';
import { keepLastGoodBuild } from './output/last-good-build';
import { cleanUpAfterLastRun, keepRecords } from './output/last-run';
import { addRuntimeLoader } from './output/runtime-loader';
import { leaveNoFilesOfOurs } from './output/stopped-build';
import { followStylesheets } from './output/stylesheets';
import { findUnswappableCode } from './output/unswappable';
import { emitToMemory, writeToDisk } from './output/writer';
import { scriptModuleConfig } from './script-modules';
import { devServerOptions } from './server/options';
import { ignoreOwnOutput, Inputs } from './server/watching';
import { withFasterRebuilds } from './speed';
import { describeTarget, withPlugins, type ServedConfig, type Target } from './target';
import { themeSite, withThemeInFirst } from './theme';

const ownPlugins = new Set< unknown >();

/**
 * The configs for `--hot`. One dev server, which the first script config carries, serves all.
 *
 * @param given The configs from which `project` was resolved, in the same order.
 */
export function withHotReloading(
	given: ServedConfig[],
	engine: Engine,
	project: Project,
	logger?: Logger
): ServedConfig[] {
	if ( given.some( ( { plugins } ) => plugins?.some( ( each ) => ownPlugins.has( each ) ) ) ) {
		throw new UserError(
			'withBlockRefresh() got a config that it has already wrapped. Call it once, after your own changes: ' +
				'a shared base config should export its config unwrapped.'
		);
	}
	checkWpScripts( project.root );
	const version = engine.devServerVersion( project );
	const prepared = given.map( ( it ) =>
		withoutCleaning( withNewBlocks( engine.prepare?.( it ) ?? it, project ) )
	);
	const configs = withThemeInFirst( prepared, project, true );
	const scriptConfigs = configs.filter( isForScripts );
	const targets = scriptConfigs.map( ( config, index ) =>
		describeTarget( project, project.builds[ configs.indexOf( config ) ], index )
	);

	const pageServer = new PageServer( project, logger );
	const inputs = new Inputs();
	const sites = () => [
		...project.server.sites,
		...scriptConfigs.flatMap( ( each ) => themeSite( each ) ?? [] ),
	];
	const { devServer: own } = scriptConfigs.find( ( each ) => each.devServer ) ?? {};
	const served = { targets, inputs, sites, version };
	const devServer = devServerOptions( own || {}, pageServer, served );
	let servedCompiler: Compiler | undefined;

	/** `STEPS` in writer.ts orders the work on each build. The work of stopping has the order of these calls. */
	const outputPlugin = ( config: ServedConfig, target?: Target ) => ( compiler: Compiler ) => {
		buildWholeSaves( compiler );
		inputs.follow( compiler );
		ignoreOwnOutput( compiler, pageServer );
		if ( target && target === targets[ 0 ] ) {
			servedCompiler = compiler;
		}
		emitToMemory( compiler, () => servedCompiler );
		writeToDisk( compiler, pageServer );
		expireOldFiles( compiler, pageServer, target );
		if ( target || config.output?.module ) {
			keepNamedPhp( compiler, pageServer );
			followStylesheets( compiler, project );
			keepLastGoodBuild( compiler );
			followOutput( compiler, project, inputs.copied );
			publishChanges( compiler, pageServer, target?.folder );
		}
		if ( target ) {
			const entries = addRuntimeLoader( compiler, target );
			findUnswappableCode( compiler, target, entries );
			leaveNoFilesOfOurs( compiler, target, pageServer, {
				entries,
				restoreBlocks: addClientToBlocks( compiler, target, pageServer ),
			} );
			cleanUpAfterLastRun(
				compiler,
				target,
				pageServer,
				cleans( given[ configs.indexOf( config ) ] )
			);
			keepRecords( compiler, target );
		}
	};

	return configs.map( ( config ) => {
		const target: Target | undefined = targets[ scriptConfigs.indexOf( config ) ];
		let hot: ServedConfig = { ...config, devServer: false };
		if ( target ) {
			hot = withAwaitedManifest(
				scriptConfig( config, target, engine, pageServer, sites() ),
				pageServer
			);
			hot.devServer = target === targets[ 0 ] ? devServer : undefined;
		} else if ( config.output?.module ) {
			hot = scriptModuleConfig( config, pageServer, targets[ 0 ] );
		}
		return engine.finish( withPlugins( hot, outputPlugin( config, target ) ), target );
	} );
}

const isForScripts = ( { output, devServer, target }: ServedConfig ) =>
	! output?.module &&
	devServer !== false &&
	! /^(async-)?node|^webworker/.test( String( target ) );

const cleans = ( { output, plugins }: ServedConfig ) =>
	!! output?.clean || !! plugins?.some( ( plugin ) => hasRole( plugin, 'clean' ) );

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
	pageServer: PageServer,
	sites: string[]
): ServedConfig {
	const steps = [
		engine.withFastRefresh,
		withTransform,
		withDevelopmentBlockJson,
		( it: Configuration ) => withFasterRebuilds( it, target, pageServer ),
	];
	const config = steps.reduce( ( result, step ) => step( result, target ), original );

	const plugin = ( compiler: Compiler ) => {
		// By then the bundler has filled in its defaults.
		compiler.hooks.afterEnvironment.tap( 'BlockRefresh', () =>
			new compiler.webpack.DefinePlugin( {
				__BLOCK_REFRESH_ADDRESS__: JSON.stringify( addressFile( target ) ),
				__BLOCK_REFRESH_TARGET__: JSON.stringify( target.id ),
				__BLOCK_REFRESH_SITES__: JSON.stringify( sites ),
				__BLOCK_REFRESH_CHUNK_LIST__: JSON.stringify(
					compiler.options.output.chunkLoadingGlobal
				),
			} ).apply( compiler )
		);
		engine.replaceModules( compiler, browserModules( original ) );
	};
	ownPlugins.add( plugin );
	const helpers = engine.fastRefreshHelpers( target.root );
	return withPlugins( withSharedRuntime( config, target, helpers ), plugin );
}
