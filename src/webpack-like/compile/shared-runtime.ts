// All of a build's scripts share one webpack runtime, so that a module runs once and one socket
// serves the page. Nobody has to enqueue it: the first script to run fetches it.
import path from 'node:path';
import type { Compiler, Configuration, EntryObject } from 'webpack';
import { resolveFromWpScripts } from '../../wp-scripts';
import { BROWSER_CODE, fileOfAsset, isPlugin, type Target } from '../target';

type StaticEntry = string | string[] | EntryObject;

export const runtimeFile = ( target: Target ) => `${ target.folder }/runtime.js`;
export const addressFile = ( target: Target ) => `${ target.folder }/server.json`;
export const updatesFolder = ( target: Target ) => `${ target.folder }/updates`;
const runtimeName = ( target: Target ) => `${ target.folder }/runtime`;

export function withSharedRuntime( config: Configuration, target: Target ): Configuration {
	const { entry = './src' } = config;
	const shared = [
		path.join( BROWSER_CODE, 'index.js' ),
		...fastRefreshHelpers( config, target ),
	];
	return {
		...config,
		entry: async () =>
			dependOnRuntime( typeof entry === 'function' ? await entry() : entry, shared, target ),
		output: {
			// The default is the package's name, which two projects may share or lack.
			uniqueName: target.id,
			hotUpdateChunkFilename: `${ updatesFolder( target ) }/[id].[fullhash].hot-update.js`,
			hotUpdateMainFilename: `${ updatesFolder( target ) }/[fullhash].hot-update.json`,
			...config.output,
		},
		// With a `runtimeChunk`, each `.asset.php` names a handle that is not the one in production
		// and that is the same in every project.
		optimization: { ...config.optimization, runtimeChunk: false },
		plugins: [
			...( config.plugins ?? [] ),
			( compiler: Compiler ) => applyLoader( compiler, target ),
		],
	};
}

/** Every module of the project imports these. */
function fastRefreshHelpers( { plugins = [] }: Configuration, { root }: Target ): string[] {
	const file =
		plugins.some( ( plugin ) => isPlugin( plugin, 'ReactRefreshPlugin' ) ) &&
		resolveFromWpScripts(
			'@pmmmwh/react-refresh-webpack-plugin/lib/runtime/RefreshUtils',
			root
		);
	return file ? [ file ] : [];
}

/** Modules that the runtime's entry holds, the dev server's client among them, stay out of the rest. */
function dependOnRuntime( entry: StaticEntry, shared: string[], target: Target ): EntryObject {
	const named = typeof entry === 'string' || Array.isArray( entry ) ? { main: entry } : entry;
	const entries: EntryObject = {
		[ runtimeName( target ) ]: {
			import: shared,
			filename: runtimeFile( target ),
		},
	};
	for ( const [ name, value ] of Object.entries( named ) ) {
		const description =
			typeof value === 'string' || Array.isArray( value ) ? { import: value } : value;
		entries[ name ] = { dependOn: runtimeName( target ), ...description, runtime: undefined };
	}
	return entries;
}

function applyLoader( compiler: Compiler, target: Target ) {
	const { Compilation, DefinePlugin, HotUpdateChunk, javascript, sources } = compiler.webpack;
	const flag = `self[${ JSON.stringify( target.id ) }]`;

	new DefinePlugin( {
		__BLOCK_REFRESH_ADDRESS__: JSON.stringify( addressFile( target ) ),
	} ).apply( compiler );

	compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) => {
		const { JavascriptModulesPlugin } = javascript;
		JavascriptModulesPlugin.getCompilationHooks( compilation ).render.tap(
			'BlockRefresh',
			( source, { chunk } ) => {
				if (
					chunk instanceof HotUpdateChunk ||
					! compilation.entrypoints.has( chunk.name ?? '' )
				) {
					return source;
				}
				if ( chunk.name === runtimeName( target ) ) {
					return new sources.ConcatSource(
						`if (!${ flag }) { ${ flag } = true;\n`,
						source,
						'\n}'
					);
				}
				const file = compilation.getPath(
					JavascriptModulesPlugin.getChunkFilenameTemplate(
						chunk,
						compilation.outputOptions
					),
					{ chunk, contentHashType: 'javascript' }
				);
				const url = path.posix.relative(
					path.posix.dirname( fileOfAsset( file ) ),
					runtimeFile( target )
				);
				return new sources.ConcatSource( `if (!${ flag }) ${ loader( url ) }\n`, source );
			}
		);

		// For the blocks that name the runtime in `block.json`. With a handle it is printed once.
		compilation.hooks.processAssets.tap(
			{ name: 'BlockRefresh', stage: Compilation.PROCESS_ASSETS_STAGE_REPORT },
			( assets ) => {
				assets[ `${ runtimeName( target ) }.asset.php` ] = new sources.RawSource(
					`<?php return array('handle' => '${ target.id }', 'dependencies' => array(), 'version' => '${ compilation.hash }');\n`
				);
			}
		);
	} );
}

/**
 * The request is synchronous so that the script runs exactly when it does in production: before
 * its inline scripts, the scripts that depend on it, and `DOMContentLoaded`. webpack finds the
 * build folder from the running script's `src`.
 */
const loader = ( url: string ) => `(function (entry) {
	var url = new URL(${ JSON.stringify( url ) } + "?ver=" + Date.now(), entry.src).href;
	var script = document.createElement("script");
	var request = new XMLHttpRequest();
	script.nonce = entry.nonce;
	try {
		request.open("GET", url, false);
		request.send();
	} catch (crossOrigin) {}
	if (request.status === 200) {
		script.text = request.responseText + "\\n//# source" + "URL=" + url.split("?")[0];
		Object.defineProperty(script, "src", { value: url });
	} else {
		script.src = url;
	}
	document.head.appendChild(script);
})(document.currentScript);`;
