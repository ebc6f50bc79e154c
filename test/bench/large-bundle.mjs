// A plugin in the shape that large ones often have: most of its code in one bundle, among several configs.
import { createLockedProject } from '../support/toolchains.mjs';
import { readLibrary } from '../sweep/library.mjs';

const OTHER_CONFIGS = [ 'admin', 'front', 'settings', 'wizard' ];

const CONFIG = `const base = require( '@wordpress/scripts/config/webpack.config' );
const { resolve } = require( 'path' );

const plugins = base.plugins.filter( ( it ) => ! /^(Copy|PhpFilePaths)Plugin$/.test( it.constructor.name ) );

module.exports = [ 'editor', ...${ JSON.stringify( OTHER_CONFIGS ) } ].map( ( name, index ) => ( {
	...base,
	name,
	entry: { index: './src/' + name + '.js' },
	output: { ...base.output, path: resolve( 'build', name ), uniqueName: name },
	devServer: index ? undefined : { ...base.devServer, port: Number( process.env.PORT ) },
	plugins,
} ) );
`;

const PLUGIN = `<?php
/* Plugin Name: One large bundle */
add_action( 'enqueue_block_editor_assets', function () {
	$asset = require __DIR__ . '/build/editor/index.asset.php';
	wp_enqueue_script( 'large', plugins_url( 'build/editor/index.js', __FILE__ ), $asset['dependencies'], $asset['version'] );
} );
add_action( 'enqueue_block_assets', function () {
	wp_enqueue_style( 'large', plugins_url( 'build/editor/index.css', __FILE__ ) );
	wp_enqueue_style( 'large-front', plugins_url( 'build/editor/style-index.css', __FILE__ ) );
} );
`;

const EDITED = 'src/quote/edit.js';
const importsOf = ( files ) =>
	files.map( ( file ) => `import './${ file.slice( 4 ) }';\n` ).join( '' );

/** @param copies How many times the library's scripts are in the bundle. Only the first registers its blocks. */
export async function largeBundle( { copies = 1 } = {} ) {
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
	for ( const name of OTHER_CONFIGS ) {
		files[ `src/${ name }.js` ] =
			`import { __ } from '@wordpress/i18n';\nconsole.log( __( '${ name }' ) );\n`;
	}

	return {
		create() {
			const all = { ...files, 'webpack.config.js': CONFIG, 'plugin.php': PLUGIN };
			return createLockedProject( toolchain, all, 'large' );
		},
		block: 'lib/quote',
		edited: { component: EDITED },
		content:
			'<!-- wp:lib/quote --><blockquote class="wp-block-lib-quote"></blockquote><!-- /wp:lib/quote -->',
	};
}
