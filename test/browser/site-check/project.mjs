// A plugin with one static block, and a site that stores it in every kind of place.
import { BLOCKS_PLUGIN, phpValue } from '../../support/index.mjs';

export const quote = ( author, { tag = 'cite', nested = false } = {} ) => {
	const block = `<!-- wp:acme/quote -->
<blockquote class="wp-block-acme-quote"><p>Well said</p><${ tag }>${ author }</${ tag }></blockquote>
<!-- /wp:acme/quote -->`;
	return nested
		? `<!-- wp:group --><div class="wp-block-group">${ block }</div><!-- /wp:group -->`
		: block;
};

export const SAVE = `import { RichText, useBlockProps } from '@wordpress/block-editor';

export default function save( { attributes: { text, author } } ) {
	return (
		<blockquote { ...useBlockProps.save() }>
			<RichText.Content tagName="p" value={ text } />
			<RichText.Content tagName="cite" value={ author } />
		</blockquote>
	);
}
`;

const EDIT = `import { RichText, useBlockProps } from '@wordpress/block-editor';

export default function Edit( { attributes, setAttributes } ) {
	const field = ( key ) => ( {
		identifier: key,
		value: attributes[ key ],
		onChange: ( value ) => setAttributes( { [ key ]: value } ),
	} );
	return (
		<blockquote { ...useBlockProps() } data-edit="one">
			<RichText tagName="p" { ...field( 'text' ) } />
			<RichText tagName="cite" { ...field( 'author' ) } />
		</blockquote>
	);
}
`;

export const INDEX = `import { registerBlockType } from '@wordpress/blocks';
import metadata from './block.json';
import Edit from './edit';
import save from './save';

registerBlockType( metadata.name, { edit: Edit, save } );
`;

export const pattern = ( content ) => `<?php
add_action( 'init', fn() => register_block_pattern( 'acme/hero', array(
	'title'   => 'Hero',
	'content' => ${ phpValue( content ) },
) ) );
`;

export const BLOCK = {
	'plugin.php': `${ BLOCKS_PLUGIN }require __DIR__ . '/pattern.php';\n`,
	'pattern.php': pattern( quote( 'Hero' ) ),
	'src/quote/block.json': {
		apiVersion: 3,
		name: 'acme/quote',
		title: 'Quote',
		category: 'text',
		attributes: {
			text: { type: 'string', source: 'html', selector: 'p' },
			author: { type: 'string', source: 'html', selector: 'cite, footer' },
		},
		editorScript: 'file:./index.js',
	},
	'src/quote/index.js': INDEX,
	'src/quote/edit.js': EDIT,
	'src/quote/save.js': SAVE,
};

/** A post type and a status of its own, a widget area, and two options that deny access. */
const SITE_PHP = `
add_action( 'init', function () {
	register_post_type( 'book', array(
		'label' => 'Books', 'public' => true, 'show_in_rest' => true,
		'rest_namespace' => 'acme/v1', 'rest_base' => 'library',
	) );
	register_post_status( 'shelved' );
} );
// A multilingual plugin limits the editor's requests to one language, as Polylang does.
add_action( 'enqueue_block_editor_assets', fn() => wp_add_inline_script( 'wp-api-fetch',
	"wp.apiFetch.use( ( it, next ) => next( it.url === undefined && it.path.startsWith( '/wp/v2/pages?' ) ? { ...it, path: it.path + '&lang=fr' } : it ) );" ) );
add_filter( 'rest_page_query', fn( $args, $request ) => $request['lang'] ? array( 'post__in' => array( 0 ) ) + $args : $args, 10, 2 );
add_action( 'widgets_init', fn() => register_sidebar( array( 'id' => 'side', 'name' => 'Side' ) ) );
add_filter( 'rest_pre_dispatch', fn( $result, $server, $request ) =>
	get_option( 'broken_route' ) === $request->get_route() ? new WP_Error( 'broken' ) : $result, 10, 3 );
add_filter( 'map_meta_cap', fn( $caps, $cap, $user, $args ) =>
	in_array( $cap, array( 'edit_post', 'read_post' ), true ) && get_option( 'locked_post' ) === (string) $args[0]
		? array( 'do_not_allow' ) : $caps, 10, 4 );
`;

/** Fast Refresh takes an edit to this file, so the block is not registered again. */
export const TEXT = `import { RichText } from '@wordpress/block-editor';

export default function Text( { value } ) {
	return <RichText.Content tagName="p" value={ value } />;
}
`;

/** A dynamic block with inner blocks. */
export const PANEL = {
	apiVersion: 3,
	name: 'acme/panel',
	title: 'Panel',
	attributes: { heading: { type: 'string' }, count: { type: 'number', default: 3 } },
	editorScript: 'file:./index.js',
	render: 'file:./render.php',
};

export const PANEL_INDEX = `import { InnerBlocks } from '@wordpress/block-editor';
import { registerBlockType } from '@wordpress/blocks';
import metadata from './block.json';

const save = () => <InnerBlocks.Content />;
registerBlockType( metadata.name, { edit: () => <InnerBlocks />, save } );
`;

export const FILES = {
	...BLOCK,
	'src/panel/block.json': PANEL,
	'src/panel/index.js': PANEL_INDEX,
	'src/panel/render.php': '<?php echo $content;',
	'plugin.php': BLOCK[ 'plugin.php' ] + SITE_PHP,
	'src/quote/text.js': TEXT,
	'src/quote/save.js': `import Text from './text';\n${ SAVE.replace( 'RichText.Content tagName="p"', 'Text' ) }`,
};

export const ODD_TITLE = '<img src=x onerror=alert(1)>\u001b[2J\n&amp;';

/** Each place holds one quote, whose author is its key. Resolves to the posts' ids by that key. */
export async function fillSite( site ) {
	const places = {
		Draft: { post_status: 'draft' },
		Private: { post_status: 'private' },
		Locked: { post_password: 'secret' },
		Planned: { post_status: 'future', post_date: '2099-01-01 00:00:00' },
		Trashed: { post_status: 'trash' },
		Home: { post_type: 'page' },
		Book: { post_type: 'book', post_status: 'shelved' },
		Synced: { post_type: 'wp_block' },
		Menu: { post_type: 'wp_navigation' },
		Landing: { post_type: 'wp_template' },
		Banner: { post_type: 'wp_template_part' },
		Odd: { post_title: ODD_TITLE },
		Broken: { post_content: quote( 'Broken', { tag: 'b' } ) },
	};
	const posts = Object.entries( places ).map( ( [ key, fields ] ) => [
		key,
		{
			post_title: key,
			post_status: 'publish',
			post_content: quote( key, { nested: key === 'Home' } ),
			...fields,
		},
	] );
	return site.php( `
		$ids = array_map(
			fn( $post ) => wp_insert_post( wp_slash( $post ) ),
			${ phpValue( Object.fromEntries( posts ) ) }
		);
		wp_set_object_terms( $ids['Landing'], get_stylesheet(), 'wp_theme' );
		wp_set_object_terms( $ids['Banner'], get_stylesheet(), 'wp_theme' );
		update_option( 'widget_block', array(
			2 => array( 'content' => ${ phpValue( quote( 'Widget' ) ) } ), '_multiwidget' => 1 ) );
		update_option( 'sidebars_widgets', array(
			'wp_inactive_widgets' => array(), 'side' => array( 'block-2' ), 'array_version' => 3 ) );
		return $ids;` );
}

/** One panel in a post, and one in a synced pattern whose heading a page overrides. */
export async function addPanels( site ) {
	const panel = ( attributes, inner = '' ) =>
		`<!-- wp:acme/panel ${ JSON.stringify( attributes ) } -->${ inner }<!-- /wp:acme/panel -->`;
	const bindings = { __default: { source: 'core/pattern-overrides' } };
	const ref = await site.createPost( panel( { metadata: { name: 'Top', bindings }, count: 1 } ), {
		post_type: 'wp_block',
		post_title: 'Intro',
	} );
	const use = JSON.stringify( { ref, content: { Top: { heading: 'Mine' } } } );
	await site.createPost( `<!-- wp:block ${ use } /-->`, {
		post_type: 'page',
		post_title: 'Team',
	} );
	return site.createPost( panel( { heading: 'Hi' }, '<!-- wp:search /-->' ), {
		post_title: 'News',
	} );
}

/** Adds rows to the posts table directly, which takes a fraction of the time of `wp_insert_post`. */
export const addPosts = ( site, count, content, type = 'post' ) =>
	site.php( `
		global $wpdb;
		$row = $wpdb->prepare(
			"( 1, 'Post {n}', 'post-{n}', %s, %s, 'publish', '', '', '', '', %s, %s, %s, %s )",
			${ phpValue( content ) }, '${ type }', ...array_fill( 0, 4, '2020-01-01 00:00:00' ) );
		foreach ( array_chunk( range( 1, ${ count } ), 100 ) as $numbers ) {
			$wpdb->query( "INSERT INTO $wpdb->posts ( post_author, post_title, post_name, post_content,
				post_type, post_status, post_excerpt, to_ping, pinged, post_content_filtered, post_date,
				post_date_gmt, post_modified, post_modified_gmt ) VALUES " .
				implode( ',', array_map( fn( $n ) => str_replace( '{n}', $n, $row ), $numbers ) ) );
		}` );
