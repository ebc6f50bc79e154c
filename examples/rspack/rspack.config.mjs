import path from 'node:path';
import { ReactRefreshRspackPlugin } from '@rspack/plugin-react-refresh';
import { WordPressPlugin } from './wordpress-plugin.mjs';

const root = import.meta.dirname;
const isHot = process.env.NODE_ENV !== 'production';
const wordpress = new WordPressPlugin( path.join( root, 'src' ) );

export default {
	mode: isHot ? 'development' : 'production',
	context: root,
	entry: () => wordpress.findEntries(),
	output: {
		path: path.join( root, 'build' ),
		cssFilename: '[name].css',
		// Cleaning would delete a hot update that the page has yet to fetch.
		clean: ! isHot,
	},
	devtool: isHot && 'source-map',
	resolve: {
		extensions: [ '.jsx', '.ts', '.tsx', '...' ],
		alias: { 'wordpress/jsx-dev-runtime': path.join( root, 'jsx-dev-runtime.js' ) },
	},
	module: {
		rules: [
			{
				test: /\.m?[jt]sx?$/,
				exclude: /node_modules/,
				loader: 'builtin:swc-loader',
				options: {
					detectSyntax: 'auto',
					isModule: true,
					jsc: {
						target: 'es2022',
						transform: {
							react: {
								runtime: 'automatic',
								development: isHot,
								refresh: isHot,
								importSource: isHot ? 'wordpress' : 'react',
							},
						},
						experimental: { plugins: isHot ? [ [ 'wp-block-refresh/swc', {} ] ] : [] },
					},
				},
			},
			{ test: /\.css$/, type: 'css/auto' },
			{ test: /\.scss$/, type: 'css/auto', loader: 'sass-loader' },
		],
	},
	optimization: {
		// All the blocks on a page must share one hot runtime.
		runtimeChunk: isHot && 'single',
		// As in wp-scripts, style.scss becomes style-index.css and other styles index.css.
		splitChunks: {
			cacheGroups: {
				default: false,
				defaultVendors: false,
				style: {
					test: /[\\/]style(\.module)?\.s?css$/,
					chunks: 'all',
					enforce: true,
					name: ( _, [ { name } ] ) => name.replace( /[^/]+$/, 'style-$&' ),
				},
			},
		},
	},
	plugins: [ wordpress, isHot && new ReactRefreshRspackPlugin() ],
	// WordPress serves the files, so the dev server never hears that one is wanted.
	lazyCompilation: false,
	devServer: {
		host: '127.0.0.1',
		port: 8887,
		// Add your site's host name here, such as 'acme.test'.
		allowedHosts: [ 'localhost' ],
		devMiddleware: { writeToDisk: true },
		static: false,
		client: { overlay: { runtimeErrors: false } },
	},
};
