import type { Configuration } from 'webpack';
import { rspackCommand, rspackEngine } from '../rspack/engine';
import { withWebpackPlugins } from '../rspack/webpack-plugins';
import { withHotReloading } from '../webpack-like/hot-config';
import { withThemeInFirst } from '../webpack-like/theme';
import { flagValues, hasHotFlag } from '../wp-scripts';
import { webpackEngine } from './engine';
import { handOverToStart } from './hand-over';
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
	return Array.isArray( config ) ? Object.assign( [], config, configs ) : configs[ 0 ];
}

function adapt( configs: Configuration[], sites: string[] ): Configuration[] {
	const modes = [ ...configs.map( ( { mode } ) => mode ), ...flagValues( '--mode' ) ];
	const command = rspackCommand();
	if ( ( hasHotFlag() || command === 'serve' ) && ! modes.includes( 'production' ) ) {
		return withHotReloading( configs, command ? rspackEngine : webpackEngine, sites );
	}
	return withThemeInFirst( command ? configs.map( withWebpackPlugins ) : configs, false );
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
