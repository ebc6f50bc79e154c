import type { ConfigAPI } from '@babel/core';
import { readFlags } from '../../project/flags';
import { checkWpScripts, currentCommandLine, resolveFromWpScripts } from '../../project/wp-scripts';
import { fingerprint } from './fingerprint';
import blockRefresh from './index';
import { refuseOptions } from './options';

/** On `--hot`, wp-scripts' config adds Fast Refresh's webpack plugin. */
const isHot = () =>
	process.env.NODE_ENV !== 'production' && !! readFlags( currentCommandLine().args ).hot;

function resolveTool( request: string, configFolder: string ): string {
	const tool =
		resolveFromWpScripts( request, configFolder ) ??
		resolveFromWpScripts( request, process.cwd() );
	if ( tool ) {
		return tool;
	}
	throw new Error(
		`wp-block-refresh/preset cannot find ${ request } from ${ configFolder }. ` +
			'It comes with wp-scripts: run `npm install --save-dev @wordpress/scripts`. ' +
			'Without wp-scripts, keep your own presets and add the plugin wp-block-refresh/babel.'
	);
}

function preset(
	api: object,
	options: object,
	configFolder: string
): { presets: unknown[]; plugins: unknown[] } {
	// The signature names no type of Babel's, so that users need not install them.
	const babel = api as ConfigAPI;
	refuseOptions( 'wp-block-refresh/preset', options );

	const presets = [ resolveTool( '@wordpress/babel-preset-default', configFolder ) ];
	if ( babel.env( [ 'production', 'test' ] ) ) {
		return { presets, plugins: [] };
	}
	if ( isHot() ) {
		checkWpScripts( configFolder );
	}
	const fastRefresh = babel.cache.using( isHot )
		? [ [ resolveTool( 'react-refresh/babel', configFolder ), { skipEnvCheck: true } ] ]
		: [];
	return { presets, plugins: [ blockRefresh, ...fastRefresh ] };
}

// Code cached by `start --hot` calls $RefreshReg$, which plain `start` does not define.
Object.assign( preset, { toJSON: () => ( { transform: fingerprint(), hot: isHot() } ) } );

export = preset;
