// Webpack configs and npm scripts in the shapes that people give them. None holds hot-reload code.
//
//   files     The project.
//   folder    Where its build goes.
//   scripts   From each source file to the filter that shows it has run, and says "Text 1".
//   styles    From each stylesheet to the custom property that it sets on `body`.
//   kept      The empty scripts that production removes, and a hot build has hot-reload code in.
//   tools     What `start` must say that it compiles with, if not SWC.
//   servers   How many dev servers its script starts, if not one.

const BASE = `const base = require( '@wordpress/scripts/config/webpack.config' );
	const path = require( 'path' );
	const without = ( name ) => base.plugins.filter( ( plugin ) => plugin.constructor.name !== name );`;

const SCRIPTS = { build: 'wp-scripts build', start: 'wp-scripts start' };

const filter = ( hook, { imports = '', more = "''" } = {} ) => `${ imports }
	import { addFilter } from '@wordpress/hooks';
	addFilter( '${ hook }', 'acme/${ hook }', () => ( <p>Text 1</p> ).props.children + ${ more } );`;

const rule = ( property ) => `body { --${ property }: 1; margin-left: 0; }`;

/** A script with a list of dependencies is enqueued with a fixed version, and no `.asset.php`. */
function plugin( name, files ) {
	const lines = Object.entries( files ).map( ( [ file, list ] ) => {
		const start = `'${ name }-${ file }', plugins_url( '${ file }', __FILE__ )`;
		if ( file.endsWith( '.css' ) ) {
			return `wp_enqueue_style( ${ start } );`;
		}
		return list
			? `wp_enqueue_script( ${ start }, explode( ' ', '${ list }' ), '1.0', true );`
			: `$asset = require __DIR__ . '/${ file.replace( /\.js$/, '.asset.php' ) }';
				wp_enqueue_script( ${ start }, $asset['dependencies'], $asset['version'], true );`;
	} );
	return `<?php
/* Plugin Name: ${ name } */
add_action( 'enqueue_block_editor_assets', function () { ${ lines.join( '\n' ) } } );`;
}

const listed = {
	files: {
		'package.json': { scripts: SCRIPTS },
		'webpack.config.js': `${ BASE }
			const MiniCssExtractPlugin = require( 'mini-css-extract-plugin' );
			const RemoveEmptyScriptsPlugin = require( 'webpack-remove-empty-scripts' );
			module.exports = {
				...base,
				entry: {
					'js/editor': './sources/editor.js',
					'js/api': { import: './sources/parts/api.js', library: { type: 'window', name: 'listedApi' } },
					'css/admin': './sources/admin.scss',
				},
				output: { ...base.output, path: path.resolve( 'dist' ) },
				resolve: { ...base.resolve, alias: { ...base.resolve.alias, '@parts': path.resolve( 'sources/parts' ) } },
				optimization: { ...base.optimization, usedExports: true, concatenateModules: true },
				plugins: [
					...without( 'MiniCssExtractPlugin' ),
					new MiniCssExtractPlugin( { filename: '[name].min.css' } ),
					new RemoveEmptyScriptsPlugin( { stage: RemoveEmptyScriptsPlugin.STAGE_AFTER_PROCESS_PLUGINS } ),
				],
			};`,
		'plugin.php': plugin( 'listed', {
			'dist/js/editor.js': 'wp-hooks wp-element',
			'dist/css/admin.min.css': '',
		} ),
		'sources/editor.js': filter( 'listed', { imports: `import '@parts/aliased';` } ),
		'sources/parts/aliased.js': filter( 'aliased' ),
		'sources/parts/api.js': 'export const version = 1;',
		'sources/admin.scss': rule( 'listed' ),
	},
	folder: 'dist',
	scripts: { 'sources/editor.js': 'listed', 'sources/parts/aliased.js': 'aliased' },
	styles: { 'sources/admin.scss': 'listed' },
	kept: { 'css/admin.js': 'compiled' },
};

const library = {
	files: {
		'package.json': { scripts: SCRIPTS },
		'webpack.config.js': `${ BASE }
			const DependencyExtraction = require( '@wordpress/dependency-extraction-webpack-plugin' );
			module.exports = {
				...base,
				entry: { utils: './src/utils.js', app: './src/app.js' },
				output: { ...base.output, library: { type: 'window', name: [ 'acme', '[name]' ] } },
				externals: { 'acme-data': [ 'wp', 'data' ] },
				plugins: [
					...without( 'DependencyExtractionWebpackPlugin' ),
					new DependencyExtraction( {
						requestToExternal: ( request ) => ( request === '@acme/utils' ? [ 'acme', 'utils' ] : undefined ),
						requestToHandle: ( request ) => ( request === '@acme/utils' ? 'library-build/utils.js' : undefined ),
					} ),
				],
			};`,
		'plugin.php': plugin( 'library', { 'build/utils.js': '', 'build/app.js': '' } ),
		'src/utils.js': `export const word = () => 'Word 1';`,
		'src/app.js': filter( 'library', {
			imports: `import { word } from '@acme/utils'; import { select } from 'acme-data';`,
			more: `' ' + word() + ' ' + typeof select`,
		} ),
	},
	folder: 'build',
	scripts: { 'src/app.js': 'library' },
	styles: {},
};

const several = {
	files: {
		'package.json': { scripts: SCRIPTS },
		'webpack.config.js': `${ BASE }
			const CopyPlugin = require( 'copy-webpack-plugin' );
			const ESLintPlugin = require( 'eslint-webpack-plugin' );
			const RtlCssPlugin = require( 'rtlcss-webpack-plugin' );
			const plugins = [
				...without( 'RtlCssPlugin' ),
				new RtlCssPlugin( { filename: '[name].rtl.css' } ),
				new CopyPlugin( { patterns: [ { from: 'images', to: 'images' } ] } ),
				new ESLintPlugin(),
			];
			module.exports = [ 'admin', 'blocks' ].map( ( name ) => ( {
				...base,
				entry: { index: \`./src/\${ name }/index.js\` },
				output: { ...base.output, path: path.resolve( 'assets', name ) },
				plugins,
			} ) );`,
		'.eslintrc.json': {
			root: true,
			parserOptions: { ecmaVersion: 2020, sourceType: 'module', ecmaFeatures: { jsx: true } },
		},
		'eslint.config.js': `module.exports = [ { languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } } ];`,
		'babel.config.js': `module.exports = { presets: [ '@wordpress/babel-preset-default' ], plugins: [ './brand.js' ] };`,
		'brand.js': `module.exports = () => ( {
			visitor: { Identifier: ( it ) => void ( it.node.name === 'BRAND' && it.replaceWithSourceString( '" Acme"' ) ) },
		} );`,
		'plugin.php': plugin( 'several', {
			'assets/admin/index.js': '',
			'assets/blocks/index.js': '',
			'assets/blocks/index.rtl.css': '',
		} ),
		'images/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
		'src/admin/index.js': filter( 'admin', { more: 'BRAND' } ),
		'src/blocks/index.js': filter( 'blocks', { imports: `import './look.scss';` } ),
		'src/blocks/look.scss': rule( 'several' ),
	},
	folder: 'assets',
	scripts: { 'src/admin/index.js': 'admin', 'src/blocks/index.js': 'blocks' },
	styles: { 'src/blocks/look.scss': 'several' },
	tools: 'Babel',
};

const PARTS = {
	editor: 'src/one.js src/two.js --output-path=assets/editor',
	extra: 'src/three.js --output-path=assets/extra',
};

const parallel = {
	files: {
		'package.json': {
			scripts: Object.fromEntries(
				[ 'build', 'start' ].flatMap( ( task ) => [
					[ task, `npm-run-all --parallel ${ task }:*` ],
					...Object.entries( PARTS ).map( ( [ name, args ] ) => [
						`${ task }:${ name }`,
						`wp-scripts ${ task } ${ args }`,
					] ),
				] )
			),
		},
		'plugin.php': `<?php
/* Plugin Name: parallel */
add_action( 'enqueue_block_editor_assets', function () {
	foreach ( glob( __DIR__ . '/assets/*/*.asset.php' ) as $file ) {
		$asset = require $file;
		$url = plugins_url( basename( $file, '.asset.php' ) . '.js', $file );
		wp_enqueue_script( basename( $file ), $url, $asset['dependencies'], $asset['version'], true );
	}
} );`,
		'src/one.js': filter( 'one' ),
		'src/two.js': filter( 'two' ),
		'src/three.js': filter( 'three' ),
	},
	folder: 'assets',
	scripts: { 'src/one.js': 'one', 'src/two.js': 'two', 'src/three.js': 'three' },
	styles: {},
	servers: 2,
};

export const SHAPES = { listed, library, several, parallel };
