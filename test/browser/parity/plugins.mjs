// A project with the webpack plugins that large projects often add, and with a few lines of its own.
import { BLOCKS_PLUGIN } from '../../support/index.mjs';
import { BASE, block, SCRIPTS, SHOW } from './projects.mjs';

const config = ( port ) => `const base = ${ BASE };
	const fs = require( 'fs' );
	const { BundleAnalyzerPlugin } = require( 'webpack-bundle-analyzer' );
	const BrowserSyncPlugin = require( 'browser-sync-webpack-plugin' );
	const FileManagerPlugin = require( 'filemanager-webpack-plugin' );
	const ForkTsCheckerPlugin = require( 'fork-ts-checker-webpack-plugin' );
	const StylelintPlugin = require( 'stylelint-webpack-plugin' );
	const TsconfigPathsPlugin = require( 'tsconfig-paths-webpack-plugin' );
	const WooExtractionPlugin = require( '@woocommerce/dependency-extraction-webpack-plugin' );

	const onProcessAssets = ( { hooks, webpack } ) =>
		hooks.thisCompilation.tap( 'Own', ( compilation ) =>
			compilation.hooks.processAssets.tap( { name: 'Own', stage: webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONS }, ( assets ) => {
				for ( const name of Object.keys( assets ).filter( ( it ) => it.endsWith( '.js' ) ) ) {
					compilation.updateAsset( name, new webpack.sources.RawSource( String( assets[ name ].source() ).replaceAll( '%VER' + 'SION%', '1.2.3' ) ) );
				}
			} )
		);
	class OnEmit {
		apply( compiler ) {
			compiler.hooks.emit.tapAsync( 'Own', ( compilation, done ) => {
				const text = [ ...compilation.entrypoints.keys() ].filter( ( it ) => it.startsWith( 'card' ) ).join();
				compilation.assets[ 'entries.txt' ] = { source: () => text, size: () => text.length };
				done();
			} );
		}
	}
	const onDone = {
		apply: ( compiler ) =>
			compiler.hooks.done.tap( 'Own', ( stats ) => fs.writeFileSync( 'build/done.txt', String( stats.hasErrors() ) ) ),
	};
	const shout = () => ( { visitor: { StringLiteral: ( { node } ) => void ( node.value === 'quiet' && ( node.value = 'LOUD', node.extra = null ) ) } } );

	module.exports = {
		...base,
		resolve: { ...base.resolve, plugins: [ new TsconfigPathsPlugin( { extensions: [ '.ts', '.js', '.scss' ] } ) ] },
		module: {
			rules: [
				...base.module.rules,
				{ test: /\\.loud$/, loader: require.resolve( 'babel-loader' ), options: { babelrc: false, configFile: false, plugins: [ shout ] } },
			],
		},
		plugins: [
			...base.plugins.filter( ( it ) => it.constructor.name !== 'DependencyExtractionWebpackPlugin' ),
			new WooExtractionPlugin(),
			new BundleAnalyzerPlugin( { analyzerMode: 'json', reportFilename: '../reports/bundles.json', logLevel: 'warn' } ),
			new BrowserSyncPlugin( { listen: 'localhost', port: ${ port }, ui: false, open: false, online: false, server: 'public' } ),
			new FileManagerPlugin( { events: { onEnd: { copy: [ { source: 'build/card/index.css', destination: 'build/copy.css' } ] } } } ),
			new ForkTsCheckerPlugin( { async: false, devServer: false } ),
			new StylelintPlugin( { files: 'src/**/*.scss', config: { customSyntax: 'postcss-scss', rules: { 'color-named': [ 'never', { severity: 'warning' } ] } } } ),
			onProcessAssets,
			new OnEmit(),
			onDone,
		],
	};`;

/** @param port A free one, for BrowserSync. */
export const plugins = ( port ) => ( {
	folder: 'build',
	blocks: 2,
	files: {
		'package.json': { scripts: SCRIPTS },
		'webpack.config.js': config( port ),
		'tsconfig.json': {
			compilerOptions: {
				types: [],
				lib: [ 'es5' ],
				paths: { '@parts/*': [ './src/parts/*' ] },
			},
			include: [ 'src/parts' ],
		},
		'plugin.php': `${ BLOCKS_PLUGIN }
			add_action( 'init', function () {
				wp_register_script( 'wc-settings', false );
				wp_add_inline_script( 'wc-settings', 'window.wc = { wcSettings: { currency: "EUR" } };' );
			} );`,
		'public/index.html': 'Served by BrowserSync',
		'src/show.js': SHOW,
		'src/parts/typed.ts': 'export const typed: number = 1;',
		'src/parts/colors.scss': '$brand: red;',
		'src/card/block.json': block( 'card' ),
		'src/card/word.loud': `export default 'quiet';`,
		'src/card/strict.loud': `'use client'; 'use strict'; module.exports = ( function () { return ! this; } )();`,
		'src/card/editor.scss':
			'@use "@parts/colors"; .a { color: colors.$brand; background: blue; }',
		'src/card/index.js': `import { currency } from '@woocommerce/settings'; import { typed } from '@parts/typed';
			import { show } from '../show'; import strict from './strict.loud'; import word from './word.loud'; import './editor.scss';
			show( 'plugins', [ currency, typed, word, 'quiet', '%VERSION%' ] ); show( 'strict', strict );`,
	},
} );
