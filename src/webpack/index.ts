import type { Configuration } from 'webpack';
import { hasHotFlag } from '../wp-scripts';
import { withHotReloading } from '../webpack-like/hot-config';
import { withNewBlocks } from '../webpack-like/blocks/new-blocks';
import { parseOptions, type Options } from './options';
import { withTheme } from '../webpack-like/theme';

export type { Options };

type Configs = Configuration | Configuration[];

/** Whatever a `webpack.config.js` may export. */
export type ConfigExport =
	Configs | Promise< Configs > | ( ( ...args: never[] ) => Configs | Promise< Configs > );

/**
 * Makes `wp-scripts start --hot` work on real sites, and builds a theme's `assets.json`.
 * It never changes the config that it is given.
 */
export function withBlockRefresh< T extends ConfigExport >( config: T, options?: Options ): T {
	return wrap( config, parseOptions( options ).sites ) as T;
}

function wrap( config: ConfigExport, sites: string[] ): unknown {
	if ( typeof config === 'function' ) {
		return ( ...args: never[] ) => wrap( config( ...args ), sites );
	}
	if ( config instanceof Promise ) {
		return config.then( ( resolved ) => wrap( resolved, sites ) );
	}

	const given = [ config ].flat().map( checked );
	const isHot = hasHotFlag() && given.every( ( { mode } ) => mode !== 'production' );
	const main = given.findIndex( ( { output } ) => ! output?.module );
	const withEntries = given
		.map( ( each ) => ( isHot ? withNewBlocks( each ) : each ) )
		.map( ( each, index ) => ( index === main ? withTheme( each, isHot ) : each ) );
	const configs = isHot ? withHotReloading( withEntries, sites ) : withEntries;
	// An array of configs may carry a setting of its own, `parallelism`.
	return Array.isArray( config ) ? Object.assign( [], config, configs ) : configs[ 0 ];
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
