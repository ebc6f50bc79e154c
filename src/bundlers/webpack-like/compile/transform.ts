// Adds the transform, and Fast Refresh, to whichever of Babel's and SWC's loaders the config uses.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import type { Configuration } from 'webpack';
import { cacheFolder, PACKAGE_ROOT, readPackage } from '../../../shared/packages';
import { readText } from '../../../shared/text';
import { hasRole } from '../../../project/wp-scripts';
import type { Target } from '../target';
import { JSX_SOURCE, withJsxShims } from './jsx';
import { isLoader, mapLoaders } from './loaders';

interface LoaderOptions {
	plugins?: unknown[];
	customize?: string;
	swcrc?: boolean;
	jsc?: {
		experimental?: { plugins?: unknown[] };
		transform?: { react?: { runtime?: string; importSource?: string } };
	};
}

const BABEL_PLUGIN = require.resolve( '../../../transform/babel' );
const SWC_PLUGIN = path.join( PACKAGE_ROOT, 'swc', 'plugin.wasm' );

export function withTransform(
	config: Configuration,
	{ root }: Pick< Target, 'root' >
): Configuration {
	const hasFastRefresh = !! config.plugins?.some( ( each ) => hasRole( each, 'fast-refresh' ) );

	return mapLoaders( withJsxShims( config, root ), ( use ) => {
		if ( isLoader( use, 'babel-loader' ) ) {
			return { ...use, options: forBabel( use.options, hasFastRefresh ) };
		}
		if ( isLoader( use, 'swc-loader' ) ) {
			const fromFile = use.loader.startsWith( 'builtin:' )
				? {}
				: readSwcrc( use.options, root );
			return { ...use, options: forSwc( use.options, fromFile, root, hasFastRefresh ) };
		}
		return undefined;
	} );
}

function forBabel( options: LoaderOptions, hasFastRefresh: boolean ): LoaderOptions {
	return {
		...( hasFastRefresh && { customize: path.join( __dirname, 'fast-refresh.js' ) } ),
		...options,
		// Babel allows a plugin twice under another name, and a second run changes nothing.
		plugins: [ [ BABEL_PLUGIN, {}, 'withBlockRefresh' ], ...( options.plugins ?? [] ) ],
	};
}

function readSwcrc( { swcrc }: LoaderOptions, root: string ): LoaderOptions {
	const file = path.join( root, '.swcrc' );
	return (
		( swcrc !== false && fs.existsSync( file ) && [ parse( readText( file ) ) ].flat()[ 0 ] ) ||
		{}
	);
}

function forSwc(
	options: LoaderOptions,
	fromFile: LoaderOptions,
	root: string,
	hasFastRefresh: boolean
): object {
	const { jsc = {} } = options;
	// The loader's list of plugins replaces that of the file.
	const own = jsc.experimental?.plugins ?? fromFile.jsc?.experimental?.plugins ?? [];
	const type = readPackage( root ).type === 'module' ? 'module' : 'commonjs';
	const experimental = {
		cacheRoot: path.join( cacheFolder( root ), 'swc' ),
		...jsc.experimental,
		plugins: own.flat().includes( 'wp-block-refresh/swc' )
			? own
			: [ ...own, [ SWC_PLUGIN, { type } ] ],
	};
	if ( ! hasFastRefresh ) {
		return { ...options, jsc: { ...jsc, experimental } };
	}

	const given = { ...fromFile.jsc?.transform?.react, ...jsc.transform?.react };
	const usesReact =
		given.runtime === 'automatic' && ( given.importSource ?? 'react' ) === 'react';
	const react = {
		...given,
		// SWC runs Fast Refresh only in development, where JSX calls a function that WordPress lacks.
		development: true,
		refresh: true,
		...( usesReact && { importSource: JSX_SOURCE[ 'react/jsx-runtime' ] } ),
	};
	return { ...options, jsc: { ...jsc, experimental, transform: { ...jsc.transform, react } } };
}
