// What `check` does in an editor's page, and its readers of a site and of a project, on real WordPress.
import http from 'node:http';
import { createRequire } from 'node:module';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startCheckPages } from '../../support/check-pages.mjs';
import { createProject, phpValue } from '../../support/index.mjs';

const { readContent, readProject } = createRequire( import.meta.url )(
	'../../../dist/src/cli/check/content'
);

/** Both versions of a plugin: `NEW` is a constant, so that each bundle has the code of only one. */
const SOURCE = `
const { InnerBlocks, InspectorControls, useBlockProps } = wp.blockEditor;
const block = ( name, attributes, settings ) =>
	wp.blocks.registerBlockType( 't/' + name, { apiVersion: 3, title: name, attributes, edit: () => <div { ...useBlockProps() } />, ...settings } );
const [ text, flag, number ] = [ 'string', 'boolean', 'number' ].map( ( type ) => ( { type } ) );
const div = ( content ) => ( { attributes } ) => <div { ...useBlockProps.save() }>{ content( attributes ) }</div>;
const Changed = NEW ? 'i' : 'b';
const HERO = 'hero';

const isHero = ( kind ) => kind === HERO;
block( 'literal', { kind: text, other: text }, { save: div( ( it ) => isHero( it.kind ) && <Changed /> ) } );
const ICONS = { star: () => <u />, moon: () => <Changed /> };
block( 'table', { icon: text }, { save: div( ( it ) => ICONS[ it.icon ]?.() ) } );
block( 'threshold', { size: number }, { save: div( ( it ) => it.size > 900 && <Changed /> ) } );
block( 'combination', { a: flag, b: flag, c: { enum: [ 'x', 'y', 'z' ] }, d: text, e: flag }, {
	save: div( ( { a, b, c, d, e } ) => a && b && c === 'z' && ! e && <Changed /> ),
} );
block( 'items', { items: { type: 'array', default: [] } }, {
	save: div( ( it ) => it.items.map( ( item ) => item.link.isExternal && <Changed /> ) ),
} );
block( 'spoiled', { a: flag, b: flag, c: flag, d: flag, json: { type: 'string', default: '1' } }, {
	save: div( ( { a, b, c, d, json } ) => JSON.parse( json ) && a && b && c && d && <Changed /> ),
} );
block( 'hidden', { url: text, isHidden: flag }, { save: div( ( it ) => it.url && ( NEW || ! it.isHidden ) && <hr /> ) } );
block( 'variation', { code: text }, {
	variations: [ { name: 'v', title: 'V', attributes: { code: 'AB-12' } } ],
	save: div( ( it ) => /^AB-/.test( it.code ) && <Changed /> ),
} );
block( 'support', {}, { supports: NEW ? {} : { spacing: { padding: true } }, save: div( () => '' ) } );
block( 'children', {}, { save: div( () => ! NEW && <InnerBlocks.Content /> ) } );
block( 'dynamic', NEW ? { title: text } : { heading: text } );
block( 'forgotten', {}, { save: div( () => 'Now' ), deprecated: NEW ? [] : [ { save: () => <p>Then</p> } ] } );
block( 'deprecated', {}, { save: div( () => <Changed /> ), deprecated: NEW ? [ { apiVersion: 3, save: div( () => <b /> ) } ] : [] } );
NEW || setTimeout( () => block( 'late', {} ), 100 );
wp.hooks.addFilter( 'blocks.registerBlockType', 't/extend', ( settings, name ) =>
	name === 'core/spacer' && ! NEW ? { ...settings, attributes: { ...settings.attributes, mine: flag } } : settings );

block( 'unreachable', { code: text }, { save: div( ( it ) => /^\\d{9}$/.test( it.code ) && <Changed>Secret</Changed> ) } );
block( 'random', {}, { save: div( () => Math.random() ) } );
block( 'fragile', { url: text }, { save: div( ( it ) => new URL( it.url ).host ) } );

const Broken = () => { throw new Error( 'Broken' ); };
block( 'edit', { isWide: flag }, { edit: ( { attributes } ) => <div { ...useBlockProps() }>{ NEW && attributes.isWide && <Broken /> }</div> } );
block( 'sidebar', {}, { edit: () => <div { ...useBlockProps() }><InspectorControls>{ NEW && <Broken /> }</InspectorControls></div> } );
block( 'wrapper', {}, { getEditWrapperProps: NEW ? Broken : undefined } );
block( 'store', {}, { edit: ( { clientId } ) => <div { ...useBlockProps() }>
	{ wp.data.select( 'core/block-editor' ).getBlock( clientId ).name + wp.data.select( 'core/editor' ).getCurrentPostType().trim() }
</div> } );
`;

const build = ( isNew ) =>
	transformSync( SOURCE, {
		loader: 'jsx',
		format: 'iife',
		minify: true,
		define: { NEW: `${ isNew }` },
	} ).code;

async function all( posts ) {
	const list = [];
	for await ( const post of posts ) {
		list.push( post );
	}
	return list;
}

let pages;
beforeAll( async () => {
	pages = await startCheckPages();
} );
afterAll( () => pages?.stop() );

describe( 'in the page', () => {
	let old, next, samples, gaps, harms;
	const judge = async ( page, posts ) =>
		page.call( 'judge', await old.call( 'read', posts, old.own ) );

	beforeAll( async () => {
		[ old, next ] = await Promise.all( [
			pages.open( build( false ), { isOld: true } ),
			pages.open( build( true ) ),
		] );
		( { samples, gaps } = await old.makeSamples() );
		( { harms } = await judge( next, samples ) );
	} );
	afterAll( () => Promise.all( [ old?.close(), next?.close() ] ) );

	test( 'the project’s blocks are those that it registers, also late, and those that it extends', () => {
		expect( old.own ).toEqual( expect.arrayContaining( [ 't/literal', 't/late' ] ) );
		expect( old.own.filter( ( it ) => ! it.startsWith( 't/' ) ) ).toEqual( [ 'core/spacer' ] );
	} );

	test( 'no sample is a finding for the code that saved it', async () => {
		const judgement = await judge( old, samples );
		expect( judgement.harms ).toEqual( [] );
		expect( Object.values( judgement.counts ).filter( ( it ) => it.alreadyInvalid ) ).toEqual(
			[]
		);
		expect( judgement.counts[ 't/fragile' ].valid ).toBeGreaterThan( 0 );
	} );

	test( 'samples find each change, with the smallest input', () => {
		const found = harms
			.filter( ( it ) => it.input )
			.map( ( { block, kind, input } ) => [
				block,
				`${ kind } ${ /^<!-- \S+ (\S*) ?\/?-->/.exec( input )[ 1 ].replace( /^\/$/, '' ) }`.trim(),
			] );
		expect( Object.fromEntries( found ) ).toEqual( {
			't/literal': 'invalid {"kind":"hero"}',
			't/table': 'invalid {"icon":"moon"}',
			't/threshold': 'invalid {"size":901}',
			't/combination': 'invalid {"a":true,"b":true,"c":"z"}',
			't/items': 'invalid {"items":[{"link":{"isExternal":true}}]}',
			't/spoiled': 'invalid {"a":true,"b":true,"c":true,"d":true}',
			't/hidden': 'invalid {"url":"https://example.com/url.png","isHidden":true}',
			't/variation': 'invalid {"code":"AB-12"}',
			't/support': 'invalid {"style":{"spacing":{"padding":{"top":"11px"}}}}',
			't/children': 'lost',
			't/dynamic': 'lost {"heading":"sample-heading"}',
			't/forgotten': 'invalid',
			't/late': 'unregistered',
			'core/spacer': 'lost {"mine":true}',
		} );
		expect( harms.find( ( it ) => it.block === 't/literal' ).difference ).toEqual( [
			'- <b></b>',
			'+ <i></i>',
		] );
	} );

	test( 'a block whose save the samples do not cover is named', () => {
		expect( gaps ).toEqual( [
			{ block: 't/unreachable', reason: expect.stringMatching( /^has a branch .*Secret/ ) },
			{ block: 't/random', reason: expect.stringMatching( /^has no sample/ ) },
		] );
	} );

	test( 'each post is named, and one that cannot be judged hides no other', async () => {
		const card = '<!-- wp:t/dynamic {"heading":"Hi"} /-->';
		const judgement = await judge( next, [
			{
				content: `${ '<!-- wp:group -->'.repeat( 5000 ) }${ '<!-- /wp:group -->'.repeat( 5000 ) }`,
			},
			{ content: card + card },
			{ content: '', unread: 'is private' },
			{ content: `<!-- wp:group -->${ card }<!-- /wp:group -->` },
			{ content: '<!-- wp:t/literal --><hr><!-- /wp:t/literal -->' },
			samples.find( ( it ) => it.content.includes( 't/deprecated' ) ),
		] );
		expect( judgement ).toMatchObject( {
			harms: [ 1, 3 ].map( ( post ) => ( {
				post,
				attribute: 'heading',
				message: 'loses heading "Hi"',
			} ) ),
			skipped: [
				{ post: 0, reason: 'has blocks nested more than 100 deep' },
				{ post: 2, reason: 'is private' },
			],
			counts: { 't/literal': { alreadyInvalid: 1 }, 't/deprecated': { migrated: 1 } },
			outdated: [ { block: 't/deprecated', post: 5 } ],
		} );
	} );

	test( 'an edit that throws is found: for one value, in the sidebar, or around the block', async () => {
		const contents = samples
			.map( ( it ) => it.content )
			.filter( ( it ) => /^<!-- wp:t\/(edit|sidebar|wrapper|store|late) /.test( it ) );
		const crashes = await next.call( 'open', contents );
		expect( [ ...new Set( crashes.map( ( it ) => it.block ) ) ] ).toEqual( [
			't/edit',
			't/sidebar',
			't/wrapper',
		] );
		expect( crashes[ 0 ] ).toMatchObject( {
			kind: 'crashes',
			input: '<!-- wp:t/edit {"isWide":true} /-->',
			difference: [ 'Error: Broken' ],
		} );
		expect( await old.call( 'open', contents ) ).toEqual( [] );
	} );
} );

describe( 'a site', () => {
	const BLOCK = '<!-- wp:t/dynamic {"heading":"\\u003cb\\u003e é"} /-->';
	const logins = {};

	beforeAll( async () => {
		const passwords = await pages.site.php( `
			file_put_contents( WPMU_PLUGIN_DIR . '/status.php', '<?php add_action( "init", fn() => register_post_status( "shelved" ) );' );
			$post = array( 'post_title' => 'Hello', 'post_content' => ${ phpValue( BLOCK ) } );
			foreach ( array( 'shelved', 'trash', 'private', ...array_fill( 0, 100, 'draft' ) ) as $status ) {
				$GLOBALS['wpdb']->insert( $GLOBALS['wpdb']->posts, $post + array( 'post_status' => $status, 'post_type' => 'post', 'post_author' => 1, 'post_excerpt' => '', 'to_ping' => '', 'pinged' => '', 'post_content_filtered' => '' ) );
			}
			$author = wp_insert_user( array( 'user_login' => 'author', 'user_pass' => 'x', 'role' => 'author' ) );
			return array_map( fn( $id ) => WP_Application_Passwords::create_new_application_password( $id, array( 'name' => 'check' ) )[0], array( 'admin' => 1, 'author' => $author ) );` );
		for ( const [ WP_USERNAME, password ] of Object.entries( passwords ) ) {
			// The profile shows it in groups of four.
			logins[ WP_USERNAME ] = {
				WP_USERNAME,
				WP_PASSWORD: password.replace( /.{4}\B/g, '$& ' ),
			};
		}
	} );

	test( 'gives every page of posts in any status, and its templates', async () => {
		const posts = await all( readContent( `${ pages.site.url }/wp-json/`, logins.admin ) );
		const own = posts.filter( ( it ) => it.content === BLOCK ).map( ( it ) => it.place );
		expect( new Set( own ).size ).toBe( 103 );
		expect( own[ 0 ] ).toMatch( /^post \d+ "Hello"$/ );
		expect( posts.some( ( it ) => it.place.startsWith( 'template part ' ) ) ).toBe( true );
		expect( posts.filter( ( it ) => it.unread ) ).toEqual( [] );
	} );

	test( 'says what the user may not read', async () => {
		const posts = await all( readContent( pages.site.url, logins.author ) );
		const notes = posts.map( ( it ) => `${ it.place } ${ it.unread }` ).join( '\n' );
		expect( notes ).toMatch(
			/^the post type post has \d+ of \d+ posts that this user may not edit/m
		);
		expect( notes ).toMatch( /^the post type page is not listed for this user/m );
	} );

	test( 'refuses a login that is missing, wrong or in the URL, and never prints the password', async () => {
		const { url } = pages.site;
		for ( const [ source, env, message ] of [
			[ url, {}, /needs a login\. Set WP_USERNAME/ ],
			[ url, { WP_USERNAME: 'admin', WP_PASSWORD: 'secret' }, /refuses the login/ ],
			[ url.replace( '//', '//admin:secret@' ), logins.admin, /has a login in it/ ],
		] ) {
			const error = await all( readContent( source, env ) ).catch( ( it ) => it );
			expect( error.message ).toMatch( message );
			expect( error.message ).not.toContain( 'secret' );
		}
	} );

	test( 'sends no password to an address that redirects, nor to where it leads', async () => {
		const requests = [];
		const server = http.createServer( ( { headers }, response ) => {
			requests.push( headers.authorization );
			response.writeHead( 301, { Location: '/moved/' } ).end();
		} );
		await new Promise( ( resolve ) => server.listen( 0, '127.0.0.1', resolve ) );
		const url = `http://127.0.0.1:${ server.address().port }`;
		const error = await all( readContent( url, logins.admin ) ).catch( ( it ) => it );
		server.close();
		expect( error.message ).toContain( `redirects to ${ url }/moved/` );
		expect( requests ).toEqual( [ undefined ] );
	} );

	test( 'a project gives its own patterns, templates and parts, and nobody else’s', async () => {
		const theme = createProject(
			{
				'style.css': '/* Theme Name: Own */',
				'functions.php': `<?php add_action( 'init', fn() => register_block_pattern( 'own/code', array( 'title' => 'Code', 'content' => '<!-- wp:t/code /-->' ) ) );`,
				'templates/index.html': '<!-- wp:t/index /-->',
				'parts/top/header.html': '<!-- wp:t/header /-->',
				'patterns/hero.php': `<?php\n/**\n * Title: Hero\n * Slug: own/hero\n */\n?><!-- wp:t/<?php echo 'hero'; ?> /-->`,
			},
			{ withPackage: false, parent: `${ pages.site.dir }/wp-content/themes` }
		);
		const { php } = pages.site;
		const read = ( folderInPhp ) =>
			all( readProject( { folder: theme.dir, folderInPhp, php } ) );
		const files = [
			{ place: 'templates/index.html', content: '<!-- wp:t/index /-->' },
			{ place: 'parts/top/header.html', content: '<!-- wp:t/header /-->' },
		];
		expect( await read( theme.dir ) ).toEqual( files );
		const folderInPhp = await php(
			`switch_theme( ${ phpValue( theme.dir.split( /[\\/]/ ).at( -1 ) ) } ); return get_stylesheet_directory();`
		);
		expect( await read( folderInPhp ) ).toEqual( [
			...files,
			{ place: 'patterns/hero.php', content: '<!-- wp:t/hero /-->' },
			{ place: 'pattern own/code', content: '<!-- wp:t/code /-->' },
		] );
	} );
} );
