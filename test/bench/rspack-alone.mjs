// The floor for `start`: a program that watches the benchmark's blocks with Rspack and nothing else.
// It has wp-scripts' loaders for Sass and its chunk for each `style.scss`, and no plugin or source map.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { rspack } from '@rspack/core';

// The loaders are those that wp-scripts would use.
const require = createRequire(
	createRequire( import.meta.url ).resolve( '@wordpress/scripts/package.json' )
);
const { CssExtractRspackPlugin, HotModuleReplacementPlugin } = rspack;
const postcssOptions = { config: false, plugins: require( '@wordpress/postcss-plugins-preset' ) };
const jsc = {
	parser: { syntax: 'ecmascript', jsx: true },
	transform: { react: { runtime: 'automatic' } },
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
			console.log( 'The hot update is made.' )
		)
	);

const config = {
	mode: 'development',
	devtool: false,
	entry: Object.fromEntries(
		fs.readdirSync( 'src' ).map( ( id ) => [ `${ id }/index`, `./src/${ id }/index.js` ] )
	),
	output: { path: path.resolve( 'build' ) },
	externals: [ /^(@wordpress\/|react)/ ],
	externalsType: 'window',
	optimization: {
		runtimeChunk: 'single',
		splitChunks: { cacheGroups: { style, default: false } },
	},
	module: {
		rules: [
			{ test: /\.js$/, loader: 'builtin:swc-loader', options: { jsc } },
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
	console.log( error ?? stats.toString( 'summary' ) )
);
