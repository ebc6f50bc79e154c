// Adds the transform to whichever of babel-loader and swc-loader the config uses.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import type { Configuration, RuleSetRule } from 'webpack';
import { isPlugin, type Target } from '../target';

interface LoaderOptions {
	plugins?: unknown[];
	customize?: string;
	swcrc?: boolean;
	jsc?: { experimental?: { plugins?: unknown[] } };
}

const BABEL_PLUGIN = path.join( __dirname, '..', '..', 'babel', 'index.js' );
const SWC_PLUGIN = 'wp-block-refresh/swc';

export function withTransform( config: Configuration, { root }: Target ): Configuration {
	const hasFastRefresh = !! config.plugins?.some( ( each ) =>
		isPlugin( each, 'ReactRefreshPlugin' )
	);

	const optionsFor = ( loader: string, options: LoaderOptions ) => {
		if ( /(^|[\\/])babel-loader([\\/]|$)/.test( loader ) ) {
			return forBabel( options, hasFastRefresh );
		}
		return /(^|[\\/])swc-loader([\\/]|$)/.test( loader ) ? forSwc( options, root ) : undefined;
	};

	/** Rules, and the items of their `use`, both name a loader and its options in this way. */
	const adapt = ( item: unknown ): unknown => {
		if ( Array.isArray( item ) ) {
			return item.map( adapt );
		}
		if ( typeof item === 'function' ) {
			return ( data: unknown ) => adapt( item( data ) );
		}
		if ( ! item || item === '...' ) {
			return item;
		}
		const rule = { ...( typeof item === 'string' ? { loader: item } : item ) } as RuleSetRule;
		const options =
			typeof rule.options !== 'string' && optionsFor( rule.loader ?? '', rule.options ?? {} );
		if ( options ) {
			return { ...rule, options };
		}
		const nested = ( [ 'use', 'oneOf', 'rules' ] as const ).filter( ( key ) => rule[ key ] );
		return nested.length === 0
			? item
			: {
					...rule,
					...Object.fromEntries( nested.map( ( key ) => [ key, adapt( rule[ key ] ) ] ) ),
				};
	};

	const rules = adapt( config.module?.rules ?? [] ) as RuleSetRule[];
	return { ...config, module: { ...config.module, rules } };
}

function forBabel( options: LoaderOptions, hasFastRefresh: boolean ): LoaderOptions {
	return {
		...( hasFastRefresh && { customize: path.join( __dirname, 'fast-refresh.js' ) } ),
		...options,
		// Babel allows a plugin twice under another name, and a second run changes nothing.
		plugins: [ [ BABEL_PLUGIN, {}, 'withBlockRefresh' ], ...( options.plugins ?? [] ) ],
	};
}

/** The loader's list of plugins would replace this one. */
function pluginsOfSwcrc( root: string ): unknown[] {
	const file = path.join( root, '.swcrc' );
	const configs: LoaderOptions[] = fs.existsSync( file )
		? [ parse( fs.readFileSync( file, 'utf8' ) ) ].flat()
		: [];
	return configs[ 0 ]?.jsc?.experimental?.plugins ?? [];
}

function forSwc( options: LoaderOptions, root: string ): LoaderOptions {
	const { jsc = {} } = options;
	const plugins =
		jsc.experimental?.plugins ?? ( options.swcrc === false ? [] : pluginsOfSwcrc( root ) );
	if ( plugins.flat().includes( SWC_PLUGIN ) ) {
		return options;
	}
	const experimental = { ...jsc.experimental, plugins: [ ...plugins, [ SWC_PLUGIN, {} ] ] };
	return { ...options, jsc: { ...jsc, experimental } };
}
