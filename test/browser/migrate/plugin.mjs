// A plugin with no build, each of whose blocks has changed in another way, and their markup before and after.
const EDITOR = `const { createElement: el, RawHTML } = wp.element;
const { InnerBlocks, RichText, useBlockProps } = wp.blockEditor;
const register = ( name, settings ) =>
	wp.blocks.registerBlockType( name, { apiVersion: 3, title: name, edit: () => el( 'p', useBlockProps(), name ), ...settings } );
const old = ( attributes, save, rest ) => [ { apiVersion: 3, attributes, save, ...rest } ];
const root = ( tag, ...children ) => el( tag, useBlockProps.save(), ...children );
const rich = ( tagName, value ) => el( RichText.Content, { tagName, value } );
const html = ( selector ) => ( { type: 'string', source: 'html', selector } );
const [ string, number ] = [ { type: 'string' }, { type: 'number' } ];

const quote = ( tag ) => ( { attributes: { text, author } } ) => root( 'blockquote', rich( 'p', text ), rich( tag, author ) );
register( 'acme/quote', {
	save: quote( 'footer' ),
	deprecated: old( { text: html( 'p' ), author: html( 'cite' ), rating: number }, quote( 'cite' ), {
		migrate: ( { rating, ...rest } ) => ( { ...rest, stars: rating } ),
	} ),
} );

const box = ( tag ) => () => root( tag, el( InnerBlocks.Content ) );
register( 'acme/box', { save: box( 'section' ), deprecated: old( { tone: string }, box( 'div' ) ) } );

register( 'acme/list', {
	deprecated: old( { heading: string }, () => null, {
		isEligible: ( stored ) => 'heading' in stored,
		migrate: ( { heading, ...rest } ) => ( { ...rest, title: heading } ),
	} ),
} );

register( 'acme/card', {
	save: box( 'article' ),
	deprecated: old( { body: html( 'p' ) }, ( { attributes } ) => root( 'div', rich( 'p', attributes.body ), el( InnerBlocks.Content ) ), {
		migrate: ( { body, ...rest }, children ) => [ rest, [ wp.blocks.createBlock( 'core/paragraph', { content: body } ), ...children ] ],
	} ),
} );

register( 'acme/lossy', { save: () => root( 'b' ), deprecated: old( { note: string }, () => root( 'i' ) ) } );
register( 'acme/shut', { save: () => root( 'hr' ), deprecated: old( {}, box( 'div' ) ) } );
register( 'acme/counter', {
	attributes: { n: number },
	deprecated: old( { n: number }, () => null, { isEligible: () => true, migrate: ( { n } ) => ( { n: n + 1 } ) } ),
} );
register( 'acme/logo', {
	save: () => root( 'p', el( 'img', { src: location.origin + '/logo.png', alt: '' } ) ),
	deprecated: old( {}, () => root( 'p' ) ),
} );
register( 'acme/code', {
	attributes: { code: string },
	save: ( { attributes } ) => root( 'pre', el( RawHTML, null, attributes.code ) ),
	deprecated: old( { code: string }, () => root( 'div' ) ),
} );

register( 'studio/team', {
	attributes: { who: html( 'b' ) },
	save: ( { attributes } ) => root( 'div', rich( 'b', attributes.who ), el( InnerBlocks.Content ) ),
} );
`;

const MAIN = `<?php
/**
 * Plugin Name: Acme
 */
add_action( 'init', function () {
	foreach ( glob( __DIR__ . '/blocks/*/block.json' ) as $file ) {
		register_block_type( $file );
	}
	register_post_type( 'book', array( 'public' => true, 'show_in_rest' => true, 'supports' => array( 'title', 'editor' ) ) );
	register_block_pattern( 'acme/inline', array( 'title' => 'Inline', 'content' => '<!-- wp:acme/list {"heading":"Inline"} /--><!-- wp:separator /-->' ) );
} );
add_action( 'enqueue_block_editor_assets', function () {
	wp_enqueue_script( 'acme', plugins_url( 'editor.js', __FILE__ ), array( 'wp-blocks', 'wp-block-editor' ) );
} );
`;

const json = ( name, attributes, rest ) => ( {
	[ `blocks/${ name }/block.json` ]: {
		apiVersion: 3,
		name: `acme/${ name }`,
		title: name,
		attributes,
		...rest,
	},
} );
const html = ( selector ) => ( { type: 'string', source: 'html', selector } );

export const PLUGIN = {
	'package.json': null,
	'acme.php': MAIN,
	'editor.js': EDITOR,
	...json( 'quote', { text: html( 'p' ), author: html( 'footer' ), stars: { type: 'number' } } ),
	...json( 'box', { tone: { type: 'string' } } ),
	...json( 'list', { title: { type: 'string' } }, { render: 'file:./render.php' } ),
	'blocks/list/render.php':
		"<h2><?php echo esc_html( $attributes['title'] ?? 'Untitled' ); ?></h2>",
};

const ESCAPES = {
	'\\\\': '\\u005c',
	'\\"': '\\u0022',
	'--': '\\u002d\\u002d',
	'<': '\\u003c',
	'>': '\\u003e',
	'&': '\\u0026',
};

/** A block as WordPress writes it. */
export function block( name, attributes, inner ) {
	const text = JSON.stringify( attributes ?? {} ).replace(
		/\\[\\"]|--|[<>&]/g,
		( it ) => ESCAPES[ it ]
	);
	const opener = `<!-- wp:${ name } ${ text === '{}' ? '' : `${ text } ` }`;
	return inner ? `${ opener }-->\n${ inner }\n<!-- /wp:${ name } -->` : `${ opener }/-->`;
}

const acme = ( name, attributes, tag, inner = '' ) =>
	block(
		`acme/${ name }`,
		attributes,
		`<${ tag } class="wp-block-acme-${ name }">${ inner }</${ tag }>`
	);

export const paragraph = ( text ) => block( 'paragraph', {}, `<p>${ text }</p>` );

// Each of these gives a pair: the stored markup, and what a migration has to make of it.
export const same = ( markup ) => [ markup, markup ];

export const join = ( pairs, gap = '\n\n' ) =>
	[ 0, 1 ].map( ( side ) => pairs.map( ( it ) => it[ side ] ).join( gap ) );

export const quote = ( text = 'Words', stars = 4, foreign = {} ) => [
	acme( 'quote', { rating: stars, ...foreign }, 'blockquote', `<p>${ text }</p><cite>Jo</cite>` ),
	acme( 'quote', { stars, ...foreign }, 'blockquote', `<p>${ text }</p><footer>Jo</footer>` ),
];

export const list = ( title = 'News' ) => [
	block( 'acme/list', { heading: title } ),
	block( 'acme/list', { title } ),
];

export const box = ( [ before, after ], attributes ) => [
	acme( 'box', attributes, 'div', before ),
	acme( 'box', attributes, 'section', after ),
];

export const card = ( body, children ) => [
	acme( 'card', {}, 'div', `<p>${ body }</p>${ join( children )[ 0 ] }` ),
	acme( 'card', {}, 'article', join( [ same( paragraph( body ) ), ...children ] )[ 1 ] ),
];

export const group = ( pair ) =>
	pair.map( ( it ) => block( 'group', {}, `<div class="wp-block-group">${ it }</div>` ) );

export const team = ( pair = same( '' ) ) =>
	[ 'acme', 'studio' ].map( ( space, side ) =>
		block(
			`${ space }/team`,
			{},
			`<div class="wp-block-${ space }-team"><b>wp-block-acme-team</b>${ pair[ side ] }</div>`
		)
	);

export const INVALID = acme( 'quote', { rating: 1 }, 'aside', 'Edited by hand' );
export const LOSSY = acme( 'lossy', { note: 'Keep me' }, 'i' );
export const SHUT = acme( 'shut', {}, 'div', paragraph( 'Inside' ) );
export const LOGO = acme( 'logo', {}, 'p' );
export const code = ( text ) => acme( 'code', { code: text }, 'div' );

const TEXTS = [
	'Plain',
	'Grüße 😀 中文',
	'a &amp; b',
	'back\\slash \\n',
	'$&amp; $1 %s',
	'<em>so</em> "it" is',
	'one -- two',
	'two\n\nlines',
];
const GAPS = [ '\n\n', '\n', '', ' ', '\n\n\n\t' ];
const CLASSIC = [
	'Classic [gallery] text',
	'<p onclick="go()">a ]]> b</p>',
	'<!--more-->',
	'<pre>\n\n  x</pre>',
];

/** The same seed gives the same numbers below a limit. */
export function randomFrom( seed ) {
	let state = seed;
	return ( limit ) => {
		state = ( Math.imul( state, 1664525 ) + 1013904223 ) >>> 0;
		return Math.floor( ( state / 2 ** 32 ) * limit );
	};
}

/** @param {string[]} [odd] More blocks that have to stay as they are. */
export function randomPost( random, odd = [] ) {
	const pick = ( items ) => items[ random( items.length ) ];
	const some = ( make ) => Array.from( { length: 1 + random( 4 ) }, make );
	const foreign = () => pick( [ {}, { seo: { note: pick( TEXTS ), tags: [ 1, null ] } } ] );
	const leaves = [
		() => quote( pick( TEXTS ), random( 6 ), foreign() ),
		() => same( quote( pick( TEXTS ) )[ 1 ] ),
		() => list( pick( TEXTS ) ),
		() => same( paragraph( pick( TEXTS ) ) ),
		() => same( block( 'other/thing', foreign(), pick( [ '', '<script>a < b</script>' ] ) ) ),
		() => same( pick( [ INVALID, LOSSY, ...odd, ...odd ] ) ),
	];
	const children = ( depth ) => some( () => any( depth + 1 ) );
	const parents = [
		( depth ) =>
			box( join( children( depth ), pick( GAPS ) ), { tone: pick( TEXTS ), ...foreign() } ),
		( depth ) => card( pick( TEXTS.slice( 0, -1 ) ), children( depth ) ),
		( depth ) => group( join( children( depth ), pick( GAPS ) ) ),
	];
	const any = ( depth ) => pick( depth < 3 ? [ ...leaves, ...parents ] : leaves )( depth );
	const top = some( () => [ same( pick( [ ...GAPS, ...CLASSIC ] ) ), any( 0 ) ] ).flat();
	return join( [ ...top, same( pick( GAPS ) ) ], '' );
}
