import { createRequire } from 'node:module';
import path from 'node:path';
import babel from '@babel/core';
import swc from '@swc/core';
import { root } from '../../support/folders.mjs';
import { babelOptions, TRANSFORMED } from './fixtures.mjs';

const { resolve } = createRequire( path.join( root, 'package.json' ) );
export const BABEL_PLUGIN = resolve( 'wp-block-refresh/babel' );
export const SWC_PLUGIN = resolve( 'wp-block-refresh/swc' );
export const RUNTIME_FILE = resolve( 'wp-block-refresh/runtime' );
const SWC_CACHE = path.join( root, '.cache', 'swc' );

/** Both compilers take `plugin`: the plugin's options, or false to go without it. */
export const withBabel = ( { code, filename = 'index.js' }, { plugin = {}, ...options } = {} ) =>
	babel.transformSync( code, {
		...babelOptions( filename ),
		plugins: plugin ? [ [ BABEL_PLUGIN, plugin ] ] : [],
		...options,
	} );

export function withSwc(
	{ code, filename = 'index.js' },
	{ plugin = {}, pluginPath = SWC_PLUGIN, runPluginFirst, ...options } = {}
) {
	const plugins = plugin ? [ [ pluginPath, plugin ] ] : [];
	return swc.transformSync( code, {
		// A plugin is told the process's working directory, whatever `cwd` says.
		filename: path.relative( TRANSFORMED, path.resolve( TRANSFORMED, filename ) ),
		envName: 'development',
		swcrc: false,
		jsc: {
			target: 'esnext',
			parser: /\.[cm]?tsx?$/.test( filename )
				? { syntax: 'typescript', tsx: filename.endsWith( 'x' ) }
				: { syntax: 'ecmascript', jsx: true },
			experimental: {
				plugins,
				runPluginFirst,
				keepImportAttributes: true,
				cacheRoot: SWC_CACHE,
			},
		},
		...options,
	} );
}

/** Where a name is taken, each compiler numbers the newcomer in its own way. */
const renumber = () => ( {
	visitor: {
		Program( { scope } ) {
			Object.keys( scope.bindings )
				.filter( ( name ) =>
					/^_?(disposer|createDisposer|module|require)\d*$/.test( name )
				)
				.forEach( ( name, index ) => scope.rename( name, `$${ index }` ) );
		},
		StringLiteral( { node } ) {
			delete node.extra;
		},
	},
} );

/** Prints compiled code in one style, without comments. */
export const normalise = ( code ) =>
	withBabel( { code }, { plugins: [ renumber ], comments: false } ).code;
