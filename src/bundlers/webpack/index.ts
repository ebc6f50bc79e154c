import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import { resolveProject, type Project } from '../../project';
import { readFlags } from '../../project/flags';
import { rspackCliEngine, rspackCommand } from '../rspack/engine';
import { withWebpackPlugins } from '../rspack/webpack-plugins';
import { loadedProjectFiles, SettingsWatcher, withImportedFiles } from '../../server/settings';
import { withHotReloading } from '../webpack-like/hot-config';
import { withPlugins } from '../webpack-like/target';
import { withThemeInFirst } from '../webpack-like/theme';
import { currentCommandLine } from '../../project/wp-scripts';
import { webpackEngine } from './engine';
import { handOverToStart } from './hand-over';
import { argvOf, configFiles, withExtended } from './load-configs';
import { parseOptions, type Options } from './options';

export type { Options };

type Configs = Configuration | Configuration[];

/** Whatever a `webpack.config.js` may export. */
export type ConfigExport =
	Configs | Promise< Configs > | ( ( ...args: never[] ) => Configs | Promise< Configs > );

/**
 * Makes `wp-scripts start --hot` or `rspack dev` work on real sites, and builds a theme's `assets.json`.
 * It never changes the config that it is given.
 */
export function withBlockRefresh< T extends ConfigExport | object >(
	config: T,
	options?: Options
): T {
	const { sites } = parseOptions( options );
	return handOverToStart( sites ) ? config : ( wrap( config as ConfigExport, sites ) as T );
}

function wrap( config: ConfigExport, sites: string[] ): unknown {
	if ( typeof config === 'function' ) {
		return ( ...args: never[] ) => wrap( config( ...args ), sites );
	}
	if ( config instanceof Promise ) {
		return config.then( ( resolved ) => wrap( resolved, sites ) );
	}

	const configs = adapt( [ config ].flat().map( checked ), sites );
	// An array of configs may carry a setting of its own, `parallelism`.
	const inShape = ( all: Configuration[] ) =>
		Array.isArray( config ) ? Object.assign( [], config, all ) : all[ 0 ];
	return configs instanceof Promise ? configs.then( inShape ) : inShape( configs );
}

function adapt( given: Configuration[], sites: string[] ) {
	const root = process.cwd();
	const commandLine = currentCommandLine();
	const flags = readFlags( commandLine.args );
	const command = rspackCommand( commandLine );
	const isHot = ( configs: Configuration[] ) =>
		( flags.hot || command === 'serve' ) &&
		! [ ...configs, flags ].some( ( { mode } ) => mode === 'production' );

	function finish( configs: Configuration[] ): Configuration[] {
		const project = resolveProject( { root, configs, flags, sites } );
		if ( ! isHot( configs ) ) {
			const plain = command ? configs.map( withWebpackPlugins ) : configs;
			return withThemeInFirst( plain, project, false );
		}
		const engine = command ? rspackCliEngine : webpackEngine;
		const [ first, ...rest ] = withHotReloading( configs, engine, project );
		return [
			withPlugins( first, ( compiler ) => askForRestarts( compiler, project ) ),
			...rest,
		];
	}

	// A config that we hand back untouched is left for webpack's CLI to merge.
	const needsBase = () =>
		isHot( given ) ||
		resolveProject( { root, configs: given } ).builds.some( ( it ) => it.manifestFolder );
	if ( command || ! given.some( ( config ) => config.extends ) || ! needsBase() ) {
		return finish( given );
	}
	const invocation = { root, flags, argv: argvOf( flags ) };
	return Promise.all( given.map( ( it ) => withExtended( it, invocation ) ) ).then( finish );
}

/** This process is the bundler's own, so only the user can restart it. */
function askForRestarts( compiler: Compiler, { root, flags }: Project ): void {
	const configs = configFiles( root, flags ).map( ( file ) => path.resolve( root, file ) );
	const files = [ ...loadedProjectFiles(), ...withImportedFiles( configs ) ];
	let settings: SettingsWatcher | undefined;
	compiler.hooks.watchRun.tap( 'BlockRefresh', () => {
		settings ??= new SettingsWatcher( root, ( name ) =>
			console.warn(
				`[block-refresh] ${ name } changed. Restart the dev server to apply that.`
			)
		);
		settings.add( files );
	} );
	compiler.hooks.watchClose.tap( 'BlockRefresh', () => settings?.close() );
}

function checked( config: unknown ): Configuration {
	if ( typeof config !== 'object' || config === null || config instanceof Promise ) {
		throw new TypeError(
			`withBlockRefresh() needs a webpack config or an array of them, and got ${ config }. ` +
				"Start from require( '@wordpress/scripts/config/webpack.config' )."
		);
	}
	return config;
}
