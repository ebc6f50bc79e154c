import path from 'node:path';
import { rspack } from '@rspack/core';
import DependencyExtractionPlugin from '@wordpress/dependency-extraction-webpack-plugin';
import { withBlockRefresh } from 'wp-block-refresh/webpack';

const swc = { detectSyntax: 'auto', jsc: { transform: { react: { runtime: 'automatic' } } } };

export default withBlockRefresh( {
	entry: { 'greeting/index': './src/greeting/index.js' },
	output: { path: path.resolve( 'build' ) },
	module: {
		rules: [
			{
				test: /\.[jt]sx?$/,
				exclude: /node_modules/,
				loader: 'builtin:swc-loader',
				options: swc,
			},
			{ test: /\.scss$/, type: 'css', loader: 'sass-loader' },
		],
	},
	plugins: [
		new rspack.CopyRspackPlugin( { patterns: [ { context: 'src', from: '**/block.json' } ] } ),
		new DependencyExtractionPlugin(),
	],
} );
