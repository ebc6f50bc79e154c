// The real webpack and Babel, set up as wp-scripts sets them up for --hot, without the server.
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { createProject } from '../../support/project.mjs';

const require = createRequire( import.meta.url );
const webpack = require( 'webpack' );
const ReactRefreshPlugin = require( '@pmmmwh/react-refresh-webpack-plugin' );
const DependencyExtractionPlugin = require( '@wordpress/dependency-extraction-webpack-plugin' );

/** Does what the dev server's client does when it hears of a build. */
const CLIENT =
	'window.checkForUpdate[ __webpack_require__.p ] = ( hash ) => hash === __webpack_hash__ ? null : module.hot.check( true );';

/** Each of `entries` names a file `src/NAME.js`. */
export function createCompiler( files, { entries = [ 'index' ], name = 'plugin', library } = {} ) {
	const project = createProject( { ...files, 'client.js': CLIENT }, { name: 'runtime' } );
	const byContent = { hash: true, timestamp: false };
	const compiler = webpack( {
		context: project.dir,
		mode: 'development',
		devtool: false,
		entry: {
			client: './client.js',
			...Object.fromEntries( entries.map( ( entry ) => [ entry, `./src/${ entry }.js` ] ) ),
		},
		output: {
			path: project.path( 'build' ),
			publicPath: `/${ name }/`,
			uniqueName: name,
			library,
		},
		// What the watcher keeps in memory: the last build, which the update is made against.
		recordsPath: project.path( 'records.json' ),
		optimization: { runtimeChunk: 'single' },
		snapshot: { module: byContent, contextModule: byContent, resolve: byContent },
		module: {
			rules: [
				{
					test: /\.m?js$/,
					exclude: /node_modules/,
					loader: require.resolve( 'babel-loader' ),
					options: {
						cwd: project.dir,
						envName: 'development',
						configFile: false,
						plugins: [
							'wp-block-refresh/babel',
							[ require.resolve( 'react-refresh/babel' ), { skipEnvCheck: true } ],
						],
					},
				},
			],
		},
		plugins: [
			new webpack.HotModuleReplacementPlugin(),
			new ReactRefreshPlugin( { overlay: false, forceEnable: true } ),
			new DependencyExtractionPlugin(),
		],
	} );

	const build = {
		name,
		project,
		scripts: [ 'runtime', 'client', ...entries ].map( ( entry ) => `/${ name }/${ entry }.js` ),
		async compile() {
			compiler.inputFileSystem.purge();
			const stats = await promisify( compiler.run.bind( compiler ) )();
			build.hash = stats.hash;
			return stats;
		},
		async remove() {
			await promisify( compiler.close.bind( compiler ) )();
			await project.remove();
		},
	};
	return build;
}
