// The floor for `start`: a program that watches the benchmark's blocks with Rspack and nothing else.
// It has wp-scripts' loaders for Sass and its chunk for each `style.scss`, and no plugin or source map.
//
//   --entry=FILE  builds one bundle from that file, and not one for each block
//   --equipped    adds what `start` cannot do without: loading wp-scripts' config, source maps and the wasm plugin
//   --cache       keeps the modules on disk for the next start
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { rspack } from '@rspack/core';

// The loaders are those that wp-scripts would use.
const require = createRequire(
	createRequire( import.meta.url ).resolve( '@wordpress/scripts/package.json' )
);
const { values: flags } = parseArgs( {
	options: {
		entry: { type: 'string' },
		equipped: { type: 'boolean' },
		cache: { type: 'boolean' },
	},
} );
const { CssExtractRspackPlugin, HotModuleReplacementPlugin } = rspack;
const postcssOptions = { config: false, plugins: require( '@wordpress/postcss-plugins-preset' ) };
const wasm = fileURLToPath( new URL( '../../swc/plugin.wasm', import.meta.url ) );
const jsc = {
	parser: { syntax: 'typescript', tsx: true },
	target: 'es2022',
	transform: { react: { runtime: 'automatic' } },
	experimental: {
		plugins: flags.equipped ? [ [ wasm, {} ] ] : [],
		cacheRoot: 'node_modules/.cache/swc',
	},
};

const style = {
	type: 'css/mini-extract',
	test: /style\.scss$/,
	chunks: 'all',
	enforce: true,
	name: ( _, [ { name } ] ) => `${ path.posix.dirname( name ) }/style-index`,
};

const announceHotUpdate = ( { hooks } ) =>
	hooks.thisCompilation.tap( 'Bench', ( compilation ) =>
		compilation.hooks.processAssets.tap( { name: 'Bench', stage: -1999 }, () =>
			console.log( `The hot update is made at ${ Date.now() }.` )
		)
	);

const blockEntries = () =>
	Object.fromEntries(
		fs.readdirSync( 'src' ).map( ( id ) => [ `${ id }/index`, `./src/${ id }/index.js` ] )
	);

const config = {
	mode: 'development',
	devtool: flags.equipped ? require( './config/webpack.config' ).devtool : false,
	entry: flags.entry ? { 'editor/index': flags.entry } : blockEntries(),
	cache: flags.cache ? { type: 'persistent' } : true,
	output: { path: path.resolve( 'build' ) },
	resolve: { extensions: [ '.js', '.jsx', '.ts', '.tsx' ] },
	externals: [ /^(@wordpress\/|react)/ ],
	externalsType: 'window',
	optimization: {
		runtimeChunk: 'single',
		splitChunks: { cacheGroups: { style, default: false } },
	},
	module: {
		rules: [
			{ test: /\.[jt]sx?$/, loader: 'builtin:swc-loader', options: { jsc } },
			{
				test: /\.scss$/,
				use: [
					CssExtractRspackPlugin.loader,
					require.resolve( 'css-loader' ),
					{ loader: require.resolve( 'postcss-loader' ), options: { postcssOptions } },
					require.resolve( 'sass-loader' ),
				],
			},
		],
	},
	plugins: [ new CssExtractRspackPlugin(), new HotModuleReplacementPlugin(), announceHotUpdate ],
};

rspack( config ).watch( {}, ( error, stats ) =>
	console.log( error ?? stats.toString( 'errors-only' ) + stats.toString( 'summary' ) )
);
