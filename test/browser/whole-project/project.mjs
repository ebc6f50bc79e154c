// A block theme that has something of every kind. None of it holds any hot-reload code.
import fs from 'node:fs';
import path from 'node:path';

const themeJson = {
	version: 3,
	settings: {
		color: { palette: [ { slug: 'brand', name: 'Brand', color: '#110000' } ] },
		typography: { fontSizes: [ { slug: 'lead', name: 'Lead', size: '21px' } ] },
	},
	styles: { color: { background: '#ffff01', text: '#000001' } },
};

export const paragraph = ( text ) =>
	`<!-- wp:paragraph -->\n<p>${ text }</p>\n<!-- /wp:paragraph -->\n`;

export const pattern = ( slug, title, text ) => `<?php
/**
 * Title: ${ title }
 * Slug: acme/${ slug }
 * Categories: text
 */
?>
${ paragraph( text ) }`;

export const template = ( text ) =>
	`<!-- wp:template-part {"slug":"header"} /-->\n${ paragraph( text ) }`;

const metadata = ( name, fields ) => ( {
	apiVersion: 3,
	name: `acme/${ name }`,
	title: `Acme ${ name }`,
	category: 'text',
	...fields,
} );

/** A block as create-block lays one out, whose text and style show in the canvas. */
export const block = ( name, fields ) => ( {
	[ `src/${ name }/block.json` ]: metadata( name, {
		editorScript: 'file:./index.js',
		style: 'file:./style-index.css',
		...fields,
	} ),
	[ `src/${ name }/index.js` ]: `
		import { registerBlockType } from '@wordpress/blocks';
		import { useBlockProps } from '@wordpress/block-editor';
		import metadata from './block.json';
		import './style.scss';
		registerBlockType( metadata.name, {
			edit: () => <p { ...useBlockProps() }>Edit ${ name } one</p>,
			save: () => <p { ...useBlockProps.save() }>Saved ${ name }</p>,
		} );`,
	[ `src/${ name }/style.scss` ]: `.wp-block-acme-${ name } { padding-left: 7px; }`,
} );

const FUNCTIONS = `<?php
// The theme is activated before the dev server starts.
if ( is_file( __DIR__ . '/build/enqueue.php' ) ) {
	require __DIR__ . '/build/enqueue.php';
}
require __DIR__ . '/registrations.php';

function acme_word() {
	return 'Word one';
}

add_action( 'init', function () {
	foreach ( glob( __DIR__ . '/build/*/block.json' ) as $file ) {
		register_block_type( $file );
	}
	register_block_type( 'acme/word', array( 'api_version' => 3, 'title' => 'Word', 'render_callback' => 'acme_word' ) );
} );

add_action( 'admin_menu', function () {
	add_options_page( 'Acme', 'Acme', 'manage_options', 'acme', function () {
		echo '<div id="current"></div><div id="older"></div>';
	} );
} );
`;

/** A `registrations.php` that runs `code` on `init`. */
export const registrations = ( code = '' ) => `<?php
add_action( 'init', function () {
	register_block_style( 'core/quote', array( 'name' => 'last', 'label' => 'Last' ) );
	${ code }
}, 5 );
`;

const settingsApp = ( id, mount ) => `
	import { createRoot, render, useState } from '@wordpress/element';
	import domReady from '@wordpress/dom-ready';
	function App( { label } ) {
		const [ clicks, setClicks ] = useState( 0 );
		return <button onClick={ () => setClicks( clicks + 1 ) }>{ label }, app one, { clicks } clicks</button>;
	}
	domReady( () => {
		const [ node, app ] = [ document.getElementById( '${ id }' ), <App label="Label one" /> ];
		${ mount };
	} );`;

export const THEME = {
	'style.css': '/*\nTheme Name: Acme\n*/',
	'functions.php': FUNCTIONS,
	'registrations.php': registrations(),
	'theme.json': themeJson,
	'styles/night.json': {
		version: 3,
		title: 'Night one',
		styles: { color: { background: '#000000' } },
	},
	'patterns/first.php': pattern( 'first', 'Acme first', 'Pattern one' ),
	'templates/index.html': template( 'Template one' ),
	'templates/single.html': '<!-- wp:post-content /-->',
	'parts/header.html': paragraph( 'Header one' ),
	'assets.json': {
		assets: {
			enqueue_block_editor_assets: [ { path: '/editor', ext: 'js' } ],
			'admin_print_scripts-settings_page_acme': [
				{ path: '/current', ext: 'js' },
				{ path: '/older', ext: 'js' },
			],
		},
	},
	'src/editor.jsx': `
		import { getCategories, registerBlockType, setCategories, setDefaultBlockName, updateCategory } from '@wordpress/blocks';
		import { useBlockProps } from '@wordpress/block-editor';
		import domReady from '@wordpress/dom-ready';
		import ServerSideRender from '@wordpress/server-side-render';
		registerBlockType( 'acme/word', {
			edit: () => <div { ...useBlockProps() }><ServerSideRender block="acme/word" /></div>,
		} );
		setCategories( [ { slug: 'scripted', title: 'Scripted one' }, ...getCategories() ] );
		updateCategory( 'media', { title: 'Media one' } );
		domReady( () => {} );`,
	'src/current.jsx': settingsApp( 'current', 'createRoot( node ).render( app )' ),
	'src/older.jsx': settingsApp( 'older', 'render( app, node )' ),
};

export const VIEW = `import { getContext, getElement, store } from '@wordpress/interactivity';
const { state } = store( 'acme', {
	state: {
		total: 0,
		greeting: 'Hello',
		spare: 'Spare',
		get summary() {
			return 'Total ' + state.total + ', here ' + getContext().own;
		},
	},
	actions: {
		*add() {
			state.total += 1;
			getContext().own += 1;
		},
		reset() {
			state.total = 0;
		},
	},
	callbacks: {
		start() {
			getElement().ref.dataset.started = 'one';
		},
		mark() {
			getElement().ref.dataset.mark = 'one';
		},
	},
}, { lock: true } );
`;

/** For the set-ups that build `block.json`. */
export const BLOCKS = {
	...block( 'early', { variations: 'file:./variations.php' } ),
	'src/early/variations.php':
		"<?php return array( array( 'name' => 'wide', 'title' => 'Wide one' ) );",
	...block( 'late' ),
	'src/rendered/block.json': metadata( 'rendered', {
		attributes: {
			list: { type: 'array', default: [ 'a' ] },
			on: { type: 'boolean', default: false },
		},
		editorScript: 'file:./index.js',
		render: 'file:./render.php',
	} ),
	'src/rendered/index.js': `
		import { registerBlockType } from '@wordpress/blocks';
		import { useBlockProps } from '@wordpress/block-editor';
		import ServerSideRender from '@wordpress/server-side-render';
		registerBlockType( 'acme/rendered', {
			edit: () => <div { ...useBlockProps() }><ServerSideRender block="acme/rendered" /></div>,
		} );`,
	'src/rendered/render.php': "<?php\necho 'Render one';\n",
	'src/counter/block.json': metadata( 'counter', {
		supports: { interactivity: true },
		viewScriptModule: 'file:./view.js',
		render: 'file:./render.php',
	} ),
	'src/counter/render.php': `<?php wp_interactivity_state( 'acme', array( 'served' => 'Served' ) ); ?>
		<div id="counter" data-wp-interactive="acme" data-wp-context='{"own":0}' data-wp-init="callbacks.start"
			data-wp-watch="callbacks.mark">
			<i id="later" data-wp-watch="callbacks.later"></i>
			<button id="add" data-wp-on--click="actions.add">Add</button>
			<button id="reset" data-wp-on--click="actions.reset">Reset</button>
			<p data-wp-text="state.summary"></p>
			<p data-wp-text="state.greeting"></p>
			<p data-wp-text="state.spare"></p>
			<p data-wp-text="state.served"></p>
		</div>`,
	'src/counter/view.js': VIEW,
};

/** Changes the site's configuration while `run` runs. */
export async function withConfig( site, search, replacement, run ) {
	const file = path.join( site.dir, 'wp-config.php' );
	const original = fs.readFileSync( file, 'utf8' );
	// The editor may be making a request, which must not meet an empty file.
	function replace( text ) {
		fs.writeFileSync( `${ file }.new`, text );
		fs.renameSync( `${ file }.new`, file );
	}
	replace( original.replace( search, replacement ) );
	try {
		await run();
	} finally {
		replace( original );
	}
}

/** The start of a wp-config.php under which the opcache never looks at a file again. */
export const NEVER_LOOKS =
	"<?php ini_set( 'opcache.validate_timestamps', 0 ); ini_set( 'opcache.file_update_protection', 0 );";

/** What PHP has compiled under `opcache.validate_timestamps=0` it never checks again, whatever the setting is later. */
export const forgetUncheckedPhp = ( site ) =>
	site.php( `
		foreach ( opcache_get_status()['scripts'] as $file => $script ) {
			empty( $script['timestamp'] ) && opcache_invalidate( $file, true );
		}` );
