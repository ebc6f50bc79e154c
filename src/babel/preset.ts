import { createRequire } from 'node:module';
import path from 'node:path';
import type { ConfigAPI } from '@babel/core';
import { fingerprint } from './fingerprint';
import blockRefresh from './index';

// wp-scripts decides the same way whether to add Fast Refresh's webpack plugin.
const isHot = () =>
	process.env.NODE_ENV !== 'production' &&
	process.argv.slice( 2 ).some( ( argument ) => argument.split( '=' )[ 0 ] === '--hot' );

function resolveFrom( file: string, request: string ): string | undefined {
	try {
		return createRequire( file ).resolve( request );
	} catch {
		return undefined;
	}
}

/** Finds the very copy that wp-scripts would use, which pnpm hides from the project. */
function resolveTool( request: string, configFolder: string ): string {
	const projects = [ configFolder, process.cwd() ].map( ( folder ) =>
		path.join( folder, 'package.json' )
	);
	for ( const project of projects ) {
		const scripts = resolveFrom( project, '@wordpress/scripts/package.json' );
		const tool = resolveFrom( scripts ?? project, request );
		if ( tool ) {
			return tool;
		}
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
	const [ unknownOption ] = Object.keys( options );
	if ( unknownOption !== undefined ) {
		throw new Error(
			`wp-block-refresh/preset has no option "${ unknownOption }". Remove it from your Babel config.`
		);
	}

	const presets = [ resolveTool( '@wordpress/babel-preset-default', configFolder ) ];
	if ( babel.env( [ 'production', 'test' ] ) ) {
		return { presets, plugins: [] };
	}
	const fastRefresh = babel.cache.using( isHot )
		? [ [ resolveTool( 'react-refresh/babel', configFolder ), { skipEnvCheck: true } ] ]
		: [];
	return { presets, plugins: [ blockRefresh, ...fastRefresh ] };
}

// Code cached by `start --hot` calls $RefreshReg$, which plain `start` does not define.
Object.assign( preset, { toJSON: () => ( { transform: fingerprint(), hot: isHot() } ) } );

export = preset;
