import type { Compiler, Configuration } from 'webpack';
import { withDevelopmentBlockJson } from './blocks/block-json';
import { withAwaitedManifest } from './blocks/blocks-manifest';
import { replaceBrowserModules } from './compile/browser-modules';
import { describeTarget, isPlugin, withOptions, type Target, type ServedConfig } from './target';
import { ChangeLog, publishChanges } from './output/changes';
import { devServerOptions } from './server/options';
import { keepLastGoodBuild } from './output/last-good-build';
import { followOutput } from './output/follow';
import { keepRecords } from './output/records';
import { scriptModuleConfig } from './script-modules';
import { withSharedRuntime } from './compile/shared-runtime';
import { withFasterRebuilds } from './speed';
import { markStylesheets } from './output/stylesheets';
import { themeSite } from './theme';
import { withTransform } from './compile/transform';

const ownPlugins = new Set< unknown >();

/** The configs for `--hot`. One dev server, which the first script config carries, serves all. */
export function withHotReloading( configs: ServedConfig[], sites: string[] ): ServedConfig[] {
	if ( configs.some( ( { plugins } ) => plugins?.some( ( each ) => ownPlugins.has( each ) ) ) ) {
		throw new Error(
			'withBlockRefresh() got a config that it has already wrapped. Call it once, after your own changes: ' +
				'a shared base config should export its config unwrapped.'
		);
	}
	const log = new ChangeLog();
	const scriptConfigs = configs.filter( isForScripts );
	const targets = scriptConfigs.map( describeTarget );
	const admitted = () => [
		...sites,
		...scriptConfigs.flatMap( ( each ) => themeSite( each ) ?? [] ),
	];

	return configs.map( ( config ) => {
		const index = scriptConfigs.indexOf( config );
		if ( index === -1 ) {
			return config.output?.module ? scriptModuleConfig( config, log ) : config;
		}
		const { devServer } = scriptConfigs.find( ( each ) => each.devServer ) ?? {};
		return {
			...scriptConfig( config, targets[ index ], log ),
			devServer:
				index === 0
					? devServerOptions( devServer || {}, { targets, log, admitted } )
					: undefined,
		};
	} );
}

const isForScripts = ( config: ServedConfig ) =>
	! config.output?.module && config.devServer !== false;

function scriptConfig( original: Configuration, target: Target, log: ChangeLog ): Configuration {
	const steps = [
		withTransform,
		withOneOverlay,
		withDevelopmentBlockJson,
		withAwaitedManifest,
		withFasterRebuilds,
		withSharedRuntime,
	];
	const config = steps.reduce( ( result, step ) => step( result, target ), original );

	const plugin = ( compiler: Compiler ) => {
		replaceBrowserModules( compiler );
		markStylesheets( compiler );
		keepLastGoodBuild( compiler );
		keepRecords( compiler, target );
		followOutput( compiler );
		publishChanges( compiler, log, target.folder );
	};
	ownPlugins.add( plugin );
	return { ...config, plugins: [ ...( config.plugins ?? [] ), plugin ] };
}

/** Fast Refresh has an overlay of its own, with a second socket, on top of the dev server's. */
function withOneOverlay( config: Configuration ): Configuration {
	const plugins = config.plugins?.map( ( plugin ) =>
		isPlugin( plugin, 'ReactRefreshPlugin' )
			? withOptions( plugin, { ...plugin.options, overlay: false } )
			: plugin
	);
	return { ...config, plugins };
}
