// A plugin in the shape that large ones often have: most of its code in one bundle, among several configs.
import { createLockedProject } from '../support/toolchains.mjs';
import { readLibrary } from '../sweep/library.mjs';

const OTHER_CONFIGS = [ 'admin', 'front', 'settings', 'wizard' ];
const MORE_CONFIGS = [ 'animation', 'css', 'export' ];

const config = ( others, { devtool = 'source-map', plugins, editor = '{}' } ) => `
const base = require( '@wordpress/scripts/config/webpack.config' );
const { resolve } = require( 'path' );

module.exports = [ 'editor', ...${ JSON.stringify( others ) } ].map( ( name, index ) => ( {
	...base,
	name,
	devtool: ${ JSON.stringify( devtool ) },
	entry: { index: './src/' + name + '.js' },
	output: { ...base.output, path: resolve( 'build', name ), uniqueName: name },
	devServer: index ? undefined : { ...base.devServer, port: Number( process.env.PORT ) },
	plugins: ${ plugins },
	...( index ? {} : ${ editor } ),
} ) );
`;

const WITHOUT_COPYING = `base.plugins.filter( ( it ) => ! /^(Copy|PhpFilePaths)Plugin$/.test( it.constructor.name ) )`;

/** Every config keeps all of wp-scripts' plugins. The editor's needs Babel, and copies files after each build. */
const grownSettings = ( blocks ) => ( {
	devtool: 'inline-source-map',
	plugins: 'base.plugins',
	editor: `{
		module: {
			rules: base.module.rules.map( ( rule ) => {
				const { loader = '', options } = rule.use?.[ 0 ] ?? {};
				const plugins = [ ...( options?.plugins ?? [] ), resolve( 'text-domain.js' ) ];
				return /babel-loader/.test( loader ) ? { ...rule, use: [ { loader, options: { ...options, plugins } } ] } : rule;
			} ),
		},
		plugins: [ ...base.plugins, function copyBlocks( { hooks } ) {
			const { cp } = require( 'fs/promises' );
			hooks.afterEmit.tapPromise( 'Copy', () => Promise.all( ${ JSON.stringify( blocks.slice( 0, 40 ) ) }.map(
				( folder ) => cp( folder + 'block.json', folder.replace( 'src', 'build/blocks' ) + 'block.json' )
			) ) );
		} ],
	}`,
} );

const BABEL_PLUGIN = `module.exports = () => ( {
	visitor: { StringLiteral: ( { node } ) => void ( node.value = node.value.replace( '%DOMAIN%', 'large' ) ) },
} );
`;

const plugin = ( loaded ) => `<?php
/* Plugin Name: One large bundle */
add_action( 'enqueue_block_editor_assets', function () {
	foreach ( ${ JSON.stringify( loaded ) } as $name ) {
		$asset = require __DIR__ . "/build/$name/index.asset.php";
		wp_enqueue_script( "large-$name", plugins_url( "build/$name/index.js", __FILE__ ), $asset['dependencies'], $asset['version'] );
	}
} );
add_action( 'enqueue_block_assets', function () {
	wp_enqueue_style( 'large', plugins_url( 'build/editor/index.css', __FILE__ ) );
	wp_enqueue_style( 'large-front', plugins_url( 'build/editor/style-index.css', __FILE__ ) );
} );
`;

const EDITED = 'src/quote/edit.js';
const importsOf = ( files ) =>
	files.map( ( file ) => `import './${ file.slice( 4 ) }';\n` ).join( '' );

/**
 * @param {Object}       [options]
 * @param {number}       [options.copies]  How many times the library's scripts are in the bundle. Only the first registers its blocks.
 * @param {string|false} [options.devtool]
 * @param {boolean}      [options.isGrown] Eight configs, which the editor all loads, with `grownSettings`.
 */
export async function largeBundle( { copies = 1, devtool, isGrown } = {} ) {
	const others = isGrown ? [ ...OTHER_CONFIGS, ...MORE_CONFIGS ] : OTHER_CONFIGS;
	const { toolchain, files: library } = await readLibrary();
	const blocks = Object.keys( library )
		.filter( ( file ) => file.endsWith( '/block.json' ) )
		.map( ( file ) => file.replace( 'block.json', '' ) );
	const files = {
		...library,
		'src/editor.js': importsOf( blocks.map( ( folder ) => `${ folder }init.js` ) ),
		[ EDITED ]: library[ EDITED ].replace( '</BlockQuotation>', '<b>component-0</b>$&' ),
	};
	for ( let copy = 1; copy < copies; copy++ ) {
		const moved = ( file ) => file.replace( 'src/', `src/copy-${ copy }/` );
		for ( const [ file, text ] of Object.entries( library ) ) {
			files[ moved( file ) ] = file.endsWith( '.scss' ) ? null : text;
		}
		const scripts = blocks.map( ( folder ) => moved( `${ folder }index.js` ) );
		// A second registration of its store or format would be an error.
		files[ `src/copy-${ copy }.js` ] = `export default () => [\n${ scripts
			.map( ( file ) => `require( './${ file.slice( 4 ) }' ),\n` )
			.join( '' ) }];\n`;
		files[ 'src/editor.js' ] += importsOf( [ `src/copy-${ copy }.js` ] );
	}
	// One bundle has every block, which PHP enqueues.
	for ( const file of isGrown ? blocks.map( ( folder ) => `${ folder }block.json` ) : [] ) {
		const none = { editorScript: undefined, editorStyle: undefined, style: undefined };
		files[ file ] = { ...JSON.parse( files[ file ] ), ...none };
	}
	for ( const name of others ) {
		files[ `src/${ name }.js` ] =
			`import { __ } from '@wordpress/i18n';\nconsole.log( __( '${ name }' ) );\n`;
	}

	return {
		create() {
			const settings = isGrown
				? grownSettings( blocks )
				: { devtool, plugins: WITHOUT_COPYING };
			const all = {
				...files,
				'webpack.config.js': config( others, settings ),
				'text-domain.js': BABEL_PLUGIN,
				'plugin.php': plugin( [ 'editor', ...( isGrown ? others : [] ) ] ),
			};
			return createLockedProject( toolchain, all, 'large' );
		},
		block: 'lib/quote',
		edited: { component: EDITED },
		content:
			'<!-- wp:lib/quote --><blockquote class="wp-block-lib-quote"></blockquote><!-- /wp:lib/quote -->',
	};
}
