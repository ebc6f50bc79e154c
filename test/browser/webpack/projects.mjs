// Plugins as people write them for wp-scripts. None holds any hot-reload code.

export const WEBPACK_CONFIG = `
	const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
	module.exports = withBlockRefresh( require( '@wordpress/scripts/config/webpack.config' ) );`;

const metadata = ( name, fields ) => ( {
	apiVersion: 3,
	name: `acme/${ name }`,
	title: `Acme ${ name }`,
	category: 'text',
	...fields,
} );

/** A block with an editor script and nothing else. */
export const plainBlock = ( name ) => ( {
	[ `src/${ name }/block.json` ]: metadata( name, { editorScript: 'file:./index.js' } ),
	[ `src/${ name }/index.js` ]: `
		import { registerBlockType } from '@wordpress/blocks';
		import { useBlockProps } from '@wordpress/block-editor';
		registerBlockType( 'acme/${ name }', { edit: () => <p { ...useBlockProps() }>${ name } 1</p> } );`,
} );

const card = {
	'src/card/block.json': metadata( 'card', {
		editorScript: 'file:./index.js',
		viewScript: 'file:./view.js',
		editorStyle: 'file:./index.css',
		style: 'file:./style-index.css',
		// A fixed version, as create-block writes, lets the browser cache the stylesheets.
		version: '0.1.0',
	} ),
	'src/card/index.js': `
		import { registerBlockType } from '@wordpress/blocks';
		import { useBlockProps } from '@wordpress/block-editor';
		import metadata from './block.json';
		import Edit from './edit';
		import './style.scss';
		registerBlockType( metadata.name, {
			keywords: [ 'keyword 1' ],
			edit: Edit,
			save: () => <div { ...useBlockProps.save() }>Card</div>,
		} );`,
	'src/card/edit.js': `
		import { useBlockProps } from '@wordpress/block-editor';
		import { useState } from '@wordpress/element';
		import { shared } from '../shared';
		import './editor.scss';
		export default function Edit() {
			const [ clicks, setClicks ] = useState( 0 );
			return (
				<div { ...useBlockProps() }>
					Edit 1, { shared } <button onClick={ () => setClicks( clicks + 1 ) }>{ clicks } clicks</button>
				</div>
			);
		}`,
	'src/card/view.js': `document.querySelector( '.wp-block-acme-card' ).append( ', view 1' );`,
	'src/card/editor.scss': '.wp-block-acme-card { padding-left: 1px; }',
	'src/card/style.scss': '.wp-block-acme-card { padding-right: 1px; }',
};

const dynamic = ( name ) => ( {
	[ `src/${ name }/block.json` ]: metadata( name, {
		editorScript: 'file:./index.js',
		render: 'file:./render.php',
	} ),
	[ `src/${ name }/index.js` ]: `
		import { registerBlockType } from '@wordpress/blocks';
		import { useBlockProps } from '@wordpress/block-editor';
		import ServerSideRender from '@wordpress/server-side-render';
		registerBlockType( 'acme/${ name }', {
			edit: () => <div { ...useBlockProps() }><ServerSideRender block="acme/${ name }" /></div>,
		} );`,
	[ `src/${ name }/render.php` ]: `<p class="${ name }">Render 1, <?php echo acme_word(); ?></p>`,
} );

const interactive = {
	'src/interactive/block.json': metadata( 'interactive', {
		supports: { interactivity: true },
		viewScriptModule: 'file:./view.js',
		render: 'file:./render.php',
	} ),
	'src/interactive/render.php':
		'<p class="interactive" data-wp-interactive="acme" data-wp-text="state.text"></p>',
	'src/interactive/view.js': `
		import { store } from '@wordpress/interactivity';
		// Fast Refresh's Babel plugin takes this for a component.
		const Text = () => 'Module 1';
		store( 'acme', { state: { text: Text() } } );`,
};

const handEnqueued = ( name ) => `
	import { addFilter } from '@wordpress/hooks';
	import { shared } from './shared';
	addFilter( 'acme.${ name }', 'acme/${ name }', () => '${ name } 1, ' + shared );`;

const enqueueByHand = ( prefix, names ) => `
add_action( 'enqueue_block_editor_assets', function () {
	foreach ( array( '${ names.join( "', '" ) }' ) as $name ) {
		$asset = require __DIR__ . "/build/$name.asset.php";
		wp_enqueue_script( "${ prefix }-$name", plugins_url( "build/$name.js", __FILE__ ), $asset['dependencies'], $asset['version'], true );
		wp_add_inline_script( "${ prefix }-$name", "( window.seenInline ??= [] ).push( wp.hooks.filters[ '${ prefix }.$name' ]?.handlers[ 0 ].callback() );" );
	}
} );`;

/** Blocks of every kind, beside scripts that are enqueued by hand. */
export const BLOCKS = {
	'webpack.config.js': `
		const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
		const [ scripts, modules ] = require( '@wordpress/scripts/config/webpack.config' );
		const entry = { ...scripts.entry(), first: './src/first.js', second: './src/second.js' };
		module.exports = withBlockRefresh( [ { ...scripts, entry }, modules ], { site: 'http://named.test:81' } );`,
	'plugin.php': `<?php
/**
 * Plugin Name: Acme blocks
 */
function acme_word() {
	return 'word 1';
}
add_action( 'init', function () {
	wp_register_block_types_from_metadata_collection( __DIR__ . '/build', __DIR__ . '/build/blocks-manifest.php' );
} );
// As add_editor_style() does.
add_filter( 'block_editor_settings_all', function ( $settings ) {
	$settings['styles'][] = array( 'css' => file_get_contents( __DIR__ . '/build/first.css' ) );
	return $settings;
} );
${ enqueueByHand( 'acme', [ 'first', 'second' ] ) }`,
	...card,
	...dynamic( 'latest' ),
	...dynamic( 'other' ),
	...interactive,
	'src/bare/block.json': metadata( 'bare', { render: 'file:./render.php' } ),
	'src/bare/render.php': '<p class="bare">Bare 1</p>',
	'src/shared.js': `
		window.sharedRuns = ( window.sharedRuns ?? 0 ) + 1;
		export const shared = 'shared 1';`,
	'src/first.js': `import './first.scss'; ${ handEnqueued( 'first' ) }`,
	'src/first.scss': '.wp-block-acme-card { padding-top: 1px; }',
	'src/second.js': handEnqueued( 'second' ),
};

/** No block, and the Babel preset beside `withBlockRefresh`. */
export const NO_BLOCK = {
	'webpack.config.js': WEBPACK_CONFIG,
	'babel.config.js': `module.exports = { presets: [ 'wp-block-refresh/preset' ] };`,
	'plugin.php': `<?php
/**
 * Plugin Name: No block
 */
${ enqueueByHand( 'solo', [ 'index' ] ) }`,
	'src/index.js': `
		import { addFilter } from '@wordpress/hooks';
		import { shared } from './shared';
		addFilter( 'solo.index', 'solo/index', () => 'solo 1, ' + shared );`,
	// The same path, and so the same module id, as in the other plugin.
	'src/shared.js': `export const shared = 'own 1';`,
};

/** Adds one to the number that follows `label` in a file, and returns both as they now read. */
export function bump( project, file, label ) {
	const [ old, number ] = project.read( file ).match( new RegExp( `${ label }(\\d+)` ) );
	const next = `${ label }${ Number( number ) + 1 }`;
	project.edit( file, old, next );
	return next;
}
