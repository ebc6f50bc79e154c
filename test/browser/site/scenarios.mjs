// What a save does to a page of the site, by what differs in the server's answer.
import { execFileSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { leaveAndStay } from '../../support/leaving.mjs';
import { append, valueOf } from '../any-file/page.mjs';
import { notesOf, screenshot, versionOf } from '../safety/page.mjs';
import { forgetUncheckedPhp, withConfig } from '../whole-project/project.mjs';

const textOf = ( page, selector ) => () => page.locator( selector ).allTextContents();
const isAt =
	( url ) =>
	( { href } ) =>
		href === url;
/** Our messages, each once. */
const said = ( tab ) => [
	...new Set( tab.logged( /^\[block-refresh\]/ ).map( ( it ) => it.replace( /^\S+ /, '' ) ) ),
];

export const localize = ( phone ) => `<?php add_action( 'wp_enqueue_scripts', function () {
	wp_enqueue_script( 'wp-polyfill-url' );
	wp_localize_script( 'wp-polyfill-url', 'acme', array( 'phone' => '${ phone }', 'now' => time(), 'id' => wp_generate_uuid4() ) );
} );`;

/** Ten seconds of silence. */
const SOUND = `<?php $wave = 'RIFF' . pack( 'V', 80036 ) . 'WAVEfmt ' . pack( 'VvvVVvv', 16, 1, 1, 8000, 8000, 1, 8 ) . 'data' . pack( 'V', 80000 ) . str_repeat( chr( 128 ), 80000 ); ?>
<audio loop muted src="data:audio/wav;base64,<?php echo base64_encode( $wave ); ?>"></audio>`;

const counter = ( id, { step = 1, count = 0, label = 'Label', root = '', more = '' } = {} ) => `
<div id="${ id }" data-wp-interactive="acme" ${ root } data-wp-context='{ "count": ${ count }, "step": ${ step }, "label": "${ label }" }'>
	${ more }
	<div data-wp-context='{ "count": 0 }'><b data-wp-text="context.count"></b><button class="inner" data-wp-on--click="actions.add">+</button></div>
	<span data-wp-text="context.label"></span> <span data-wp-text="context.count"></span>
	<span data-wp-text="state.greeting"></span> <span data-wp-text="state.total"></span>
	<button class="add" data-wp-on--click="actions.add">Add</button> <input name="note" value="">
</div>`;
const state = ( greeting, total ) =>
	`<?php wp_interactivity_state( 'acme', array( 'greeting' => '${ greeting }', 'total' => ${ total } ) ); ?>`;

/** Saves a file, and sees the page reload once, for this cause. */
export async function expectReload( { tab, project }, files, cause ) {
	const reloads = tab.reloads();
	project.write( files );
	await eventually( () => notesOf( tab )().catch( String ) ).toEqual( [
		`Reloaded the page: ${ cause }.`,
	] );
	expect( tab.reloads() ).toBe( reloads + 1 );
	await tab.untilFollowing();
}

/** Calls `save`, and resolves to the page's last word on that file, as the dev server has heard it. */
export async function answerTo( { server }, save ) {
	const from = server.output().length;
	save();
	const answers = () =>
		server
			.output()
			.slice( from )
			.match( /(?<=answers )\{"save":\d+.*"isFinal":true\}/g );
	await eventually( answers ).not.toBeNull();
	return JSON.parse( answers().at( -1 ) ).outcomes;
}

/** By then the page has had its first version to compare with for over a second. */
export const untilNoiseIsKnown = ( page ) =>
	page.waitForFunction( () =>
		Object.getOwnPropertySymbols( window ).some( ( key ) => window[ key ]?.site?.shown?.noise )
	);

/** Its address changes with each save, as many themes have it. */
const LINKED = `<?php
foreach ( array( 'wp_enqueue_scripts', 'admin_enqueue_scripts' ) as $hook ) {
	add_action( $hook, fn() => wp_enqueue_style( 'plain', get_theme_file_uri( 'plain.css' ), array(), md5_file( __DIR__ . '/plain.css' ) ) );
}
add_action( 'in_admin_footer', fn() => print uniqid() );`;

let marks = 0;
async function restyle( world ) {
	const mark = String( ++marks );
	await answerTo( world, () =>
		append( world.project, 'plain.css', `:root { --mark: ${ mark } }` )
	);
	const read = valueOf( world.tab.page.locator( 'html' ), '--mark' );
	await eventually( read ).toBe( mark );
	return () => eventually( read ).toBe( mark );
}
const saveUnused = ( world ) =>
	answerTo( world, () => world.project.write( { 'README.md': `Mark ${ ++marks }` } ) );

async function logIn( { tab, site } ) {
	onTestFinished( () => tab.page.context().clearCookies() );
	await tab.visit( `${ site.url }/wp-admin/tools.php` );
}

export default [
	{
		id: 'nothing',
		title: 'times and random ids are not changes, and a phone number is',
		async run( world, page ) {
			const { tab, project } = world;
			const demo =
				'<?php $id = uniqid( "field" ); ?><p>Text 1</p><input id="<?php echo $id; ?>">';
			await world.open( { 'hooks.php': localize( '2025550100' ), 'demo.php': demo } );
			await page.evaluate( () => {
				window.touched = [];
				new MutationObserver( ( records ) =>
					window.touched.push(
						...records.map( ( { target } ) => target.nodeValue ?? target.nodeName )
					)
				).observe( document.querySelector( 'main' ), {
					subtree: true,
					childList: true,
					attributeFilter: [ 'id', 'data-wp-key', 'data-wp-context' ],
					characterData: true,
				} );
			} );

			const fetched = page.waitForResponse( world.url );
			project.write( { 'demo.php': `<?php /* A comment. */ ?>${ demo }` } );
			await fetched;
			project.edit( 'demo.php', 'Text 1', 'Text 2' );
			await page.getByText( 'Text 2' ).waitFor();
			expect( await page.evaluate( () => window.touched ) ).toEqual( [ 'Text 2' ] );
			expect( said( tab ) ).toEqual( [ "Updated the page's markup (demo.php)" ] );

			// New markup refers to the id that the page has, and not to that of a later answer.
			project.edit(
				'demo.php',
				'<input',
				'<label for="<?php echo $id; ?>">Name</label><input'
			);
			await page.getByLabel( 'Name', { exact: true } ).waitFor();
			// A value that is no longer random is a change.
			project.edit( 'demo.php', 'uniqid( "field" )', '"constant"' );
			await page.locator( 'label[for=constant] + #constant' ).waitFor();
			expect( tab.reloads() ).toBe( 0 );

			await expectReload(
				world,
				{ 'hooks.php': localize( '2025550199' ) },
				"hooks.php changed the page's scripts (wp-polyfill-url)"
			);
			expect( await page.evaluate( () => window.acme.phone ) ).toBe( '2025550199' );
		},
	},
	{
		id: 'markup',
		title: 'styles and markup are patched, and scroll, focus, input, details and media stay',
		async run( world, page ) {
			const { tab, project } = world;
			const parts = ( heading ) => `<div style="height: 900px"></div><h2>${ heading }</h2>
				<details><summary>More</summary>Inside</details><input name="typed" value="">${ SOUND }`;
			await world.open( { 'demo.php': parts( 'First' ) } );
			await page.getByText( 'More', { exact: true } ).click();
			await page.locator( 'audio' ).evaluate( ( audio ) => audio.play() );
			await page.locator( '[name=typed]' ).fill( 'Half a word' );
			await page.keyboard.press( 'ArrowLeft' );
			const read = () =>
				page.evaluate( () => ( {
					scroll: window.scrollY,
					value: document.activeElement.value,
					caret: document.activeElement.selectionStart,
					isOpen: document.querySelector( 'main details' ).open,
					isPlaying: ! document.querySelector( 'audio' ).paused,
				} ) );
			const before = await read();
			expect( before ).toMatchObject( {
				value: 'Half a word',
				caret: 10,
				isOpen: true,
				isPlaying: true,
			} );
			expect( before.scroll ).toBeGreaterThan( 0 );

			project.write( {
				'demo.php': parts( 'Second' )
					.replace( 'Inside', 'Within' )
					.replace( 'value=""', 'value="" title="New"' ),
			} );
			await page.locator( 'main h2', { hasText: 'Second' } ).waitFor();
			expect( await read() ).toEqual( before );

			project.write( { 'demo.php': `<section>${ project.read( 'demo.php' ) }</section>` } );
			await page.locator( 'section > audio' ).waitFor( { state: 'attached' } );
			expect( await read() ).toMatchObject( { ...before, scroll: expect.any( Number ) } );

			project.edit( 'theme.json', /#FFFFFF/i, '#010203' );
			await eventually( () =>
				page.evaluate( () => getComputedStyle( document.body ).backgroundColor )
			).toBe( 'rgb(1, 2, 3)' );
			expect( said( tab ) ).toEqual( [
				"Updated the page's markup (demo.php)",
				"Updated the page's styles (theme.json)",
			] );
			await world.server.waitFor( /Updated the page's styles \(theme\.json\) in \d+ ms/ );
			expect( tab.reloads() ).toBe( 0 );
			project.edit( 'theme.json', '#010203', '#FFFFFF' );
		},
	},
	{
		id: 'islands',
		title: 'an interactive region keeps its state and context, and takes new directives and values',
		async run( world, page ) {
			const { tab, project } = world;
			await world.open( {
				'demo.php':
					state( 'Hello', 0 ) +
					counter( 'one', { root: 'data-wp-init="callbacks.start"' } ),
			} );
			await page.locator( '#one[data-started]' ).waitFor();
			for ( const button of [ '.add', '.inner', '.inner' ] ) {
				await page.click( `#one ${ button }` );
			}
			await page.fill( '#one input', 'Typed' );
			const shown = textOf( page, '#one :is(b, span)' );
			await eventually( shown ).toEqual( [ '2', 'Label', '1', 'Hello', '3' ] );
			const typed = () => page.evaluate( () => document.activeElement.value );

			// The new element with a context stands where the old one stood.
			const more = `<div data-wp-context='{ "count": 50 }'><b data-wp-text="context.count"></b></div>
				<button class="reset" data-wp-on--click="actions.reset">Reset</button><i hidden>Hidden</i>`;
			const edited = {
				step: 10,
				count: 100,
				label: 'Title',
				more,
				root: 'data-wp-init="callbacks.start"',
			};
			project.write( { 'demo.php': state( 'Welcome', 100 ) + counter( 'one', edited ) } );
			await eventually( shown ).toEqual( [ '50', '2', 'Title', '1', 'Welcome', '3' ] );
			expect( await typed() ).toBe( 'Typed' );
			expect( await page.locator( '#one i' ).isVisible() ).toBe( false );

			// Another directive beside `data-wp-init` mounts the island anew. A second island is new.
			const root = `data-wp-class--counted="context.count" ${ edited.root }`;
			project.write( {
				'demo.php':
					state( 'Welcome', 100 ) +
					counter( 'two' ) +
					counter( 'one', { ...edited, root } ),
			} );
			await page.locator( '#one.counted[data-started]' ).waitFor();
			await eventually( shown ).toEqual( [ '50', '2', 'Title', '1', 'Welcome', '3' ] );
			expect( await typed() ).toBe( 'Typed' );

			for ( const button of [ '#one .reset', '#one .add', '#two .add' ] ) {
				await page.click( button );
			}
			await eventually( shown ).toEqual( [ '50', '2', 'Title', '10', 'Welcome', '5' ] );
			await eventually( textOf( page, '#two span' ) ).toEqual( [
				'Label',
				'1',
				'Welcome',
				'5',
			] );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'context',
		title: 'callbacks run as after a page load when their element gains or loses a context',
		async run( world, page ) {
			const demo = ( context, text ) => `<div data-wp-interactive="acme">
				<p id="text" ${ context } data-wp-watch="callbacks.watch" data-wp-init="callbacks.enter" data-wp-on-document--keydown="actions.press">${ text }</p>
				<div data-wp-context='{ "count": 0, "step": 1 }'><button id="add" data-wp-on--click="actions.add">Add</button></div></div>`;
			await world.open( { 'demo.php': state( 'Hello', 0 ) + demo( '', 'Start' ) } );
			const read = () =>
				page.evaluate( () => [ window.entered, window.presses, window.watched ] );
			for ( const [ index, context ] of [ `data-wp-context='{ "a": 1 }'`, '' ].entries() ) {
				await eventually( () => page.evaluate( () => window.entered ) ).toBe( 1 );
				await page.evaluate( () => ( window.watched = [] ) );
				world.project.write( {
					'demo.php': state( 'Hello', 0 ) + demo( context, `Step ${ index }` ),
				} );
				await eventually( textOf( page, '#text' ) ).toEqual( [ `Step ${ index }` ] );
				await eventually( async () => ( await read() )[ 2 ] ).toEqual( [ index ] );
				await page.keyboard.press( 'a' );
				await page.click( '#add' );
				await eventually( read ).toEqual( [ 1, index + 1, [ index, index + 1 ] ] );
			}
			expect( world.tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'server-values',
		title: 'a getter that reads getServerState() or getServerContext() follows PHP',
		current: true,
		async run( world, page ) {
			const demo = ( greeting, label ) => `${ state( greeting, 0 ) }
				<div data-wp-interactive="acme" data-wp-context='{ "label": "${ label }" }'><p id="text" data-wp-text="state.served"></p></div>`;
			await world.open( { 'demo.php': demo( 'Hello', 'you' ) } );
			for ( const values of [
				[ 'Hello', 'you' ],
				[ 'Welcome', 'you' ],
				[ 'Welcome', 'all' ],
			] ) {
				if ( world.project.read( 'demo.php' ) !== demo( ...values ) ) {
					world.project.write( { 'demo.php': demo( ...values ) } );
				}
				await eventually( textOf( page, '#text' ) ).toEqual( [ values.join( ' ' ) ] );
			}
			expect( world.tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'unused',
		title: 'a linked stylesheet and an unused file reload no page, though it is new or has been navigated',
		async run( world, page ) {
			const { tab, project } = world;
			project.write( { 'plain.css': '' } );
			await world.open( { 'hooks.php': LINKED, 'demo.php': '<p>Plain</p>' } );
			await untilNoiseIsKnown( page );
			await page.click( '.wp-block-query-pagination-next' );
			await page.locator( '.wp-block-query-pagination-previous' ).waitFor();
			const expectMark = await restyle( world );
			expect( await saveUnused( world ) ).toMatchObject( [ { status: 'unchanged' } ] );
			// The router has kept the first page, with its stylesheets.
			await page.click( '.wp-block-query-pagination-previous' );
			await page
				.locator( '.wp-block-query-pagination-previous' )
				.waitFor( { state: 'detached' } );
			await expectMark();
			await restyle( world );
			expect( tab.reloads() ).toBe( 0 );

			await logIn( world );
			await restyle( world );
			await tab.visit( page.url() );
			await untilNoiseIsKnown( page );
			expect( await saveUnused( world ) ).toEqual( [] );
			await page.evaluate( () => history.pushState( null, '', 'moved.php' ) );
			await restyle( world );
			expect( await saveUnused( world ) ).toMatchObject( [ { status: 'unchanged' } ] );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'outage',
		title: 'what is saved while the site is down is applied when it is back',
		isLong: true,
		async run( world, page ) {
			const { tab, project, server, site } = world;
			project.write( { 'plain.css': '' } );
			await world.open( { 'hooks.php': LINKED, 'demo.php': '<p id="text">Up 1</p>' } );
			await untilNoiseIsKnown( page );
			onTestFinished( () => page.unrouteAll() );
			await page.route(
				( { origin } ) => site.url.startsWith( origin ),
				( route ) => route.abort( 'connectionrefused' )
			);
			const from = server.output().length;
			project.write( {
				'demo.php': '<p id="text">Up 2</p>',
				'plain.css': ':root { --mark: back }',
			} );
			await server.waitFor( /\] Waiting for the site, which does not answer/, { from } );
			await page.unrouteAll();
			await eventually( textOf( page, '#text' ) ).toEqual( [ 'Up 2' ] );
			await eventually( valueOf( page.locator( 'html' ), '--mark' ) ).toBe( 'back' );
			expect( await notesOf( tab )() ).toEqual( [] );

			// Only PHP is down, behind a web server that still serves files.
			await page.route(
				( { origin, pathname } ) =>
					site.url.startsWith( origin ) && /(\/|\.php)$/.test( pathname ),
				( route ) => route.fulfill( { status: 502, body: 'Bad gateway' } )
			);
			project.write( {
				'parts/header.html': `${ project.read( 'parts/header.html' ) }<p>Returned</p>`,
			} );
			await eventually( notesOf( tab ) ).toContainEqual(
				expect.stringContaining( 'status 502' )
			);
			await page.waitForResponse( ( it ) => it.request().method() === 'HEAD' );
			await page.unrouteAll();
			await page.getByText( 'Returned' ).waitFor();
			await eventually( notesOf( tab ) ).toEqual( [] );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'leaving',
		title: 'a request that a navigation cuts off raises no alarm, and is made again if the page stays',
		async run( world, page ) {
			const { tab, project } = world;
			project.write( { 'plain.css': '' } );
			await world.open( { 'hooks.php': LINKED, 'demo.php': '<p id="text">Here 1</p>' } );
			await untilNoiseIsKnown( page );
			await leaveAndStay(
				page,
				( _, type ) => type === 'stylesheet',
				() => project.write( { 'plain.css': ':root { --mark: stayed }' } )
			);
			await eventually( valueOf( page.locator( 'html' ), '--mark' ) ).toBe( 'stayed' );
			await leaveAndStay( page, isAt( world.url ), () =>
				project.edit( 'demo.php', 'Here 1', 'Here 2' )
			);
			await eventually( textOf( page, '#text' ) ).toEqual( [ 'Here 2' ] );
			expect( tab.logged( /does not|could not|Waiting|out of date/ ) ).toEqual( [] );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'opcache',
		title: "an edit shows though PHP's opcache would keep the old file, or the setting is named",
		nativePhp: true,
		async run( world, page ) {
			const { tab, project, site, server } = world;
			const isEndpoint = ( { pathname } ) => pathname.endsWith( '/opcache.php' );
			let endpoint;
			onTestFinished( () => forgetUncheckedPhp( site ) );
			for ( const setting of [
				"'opcache.revalidate_freq', 60",
				"'opcache.validate_timestamps', 0",
			] ) {
				const config = `<?php ini_set( ${ setting } ); ini_set( 'opcache.file_update_protection', 0 );`;
				await world.open( { 'demo.php': '<p id="text">Cached</p>' } );
				await untilNoiseIsKnown( page );
				await withConfig( site, '<?php', config, async () => {
					// The settings that count are those under which PHP compiles the file.
					await site.php(
						"opcache_invalidate( get_stylesheet_directory() . '/demo.php', true );"
					);
					const served = async () => ( await fetch( world.url ) ).text();
					await served();
					// Until the page has had its turn, the site does serve the old file.
					const request = new Promise( ( resolve ) =>
						page.route( isEndpoint, resolve, { times: 1 } )
					);
					project.write( { 'demo.php': '<p id="text">Read anew</p>' } );
					const route = await request;
					expect( await served() ).toContain( '>Cached<' );
					endpoint = route
						.request()
						.url()
						.replace( /.*\/themes\/[^/]+\//, '' );
					await route.continue();
					await eventually( textOf( page, '#text' ) ).toEqual( [ 'Read anew' ] );
				} );
			}

			// This setting cannot be changed while PHP runs, so another PHP gives the answer.
			const settings = [ 'enable_cli=1', 'validate_timestamps=0', 'restrict_api=/nowhere' ];
			const body = execFileSync( process.env.PHP_BINARY || 'php', [
				...settings.map( ( it ) => `-dopcache.${ it }` ),
				project.path( endpoint ),
			] );
			onTestFinished( () => page.unrouteAll() );
			await page.route( isEndpoint, ( route ) => route.fulfill( { body } ) );
			project.edit( 'demo.php', 'anew', 'never' );
			const text =
				/PHP may not have read demo\.php, because of opcache\.validate_timestamps=0/;
			await eventually( notesOf( tab ) ).toEqual( [ expect.stringMatching( text ) ] );
			await server.waitFor( new RegExp( `\\] ${ text.source }` ) );
			await screenshot( tab, 'opcache' );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'overrides',
		title: 'a template, a part and Global Styles in the database are named when they hide a file',
		async run( world, page ) {
			const { tab, project, site, server } = world;
			const originals = Object.fromEntries(
				[ 'theme.json', 'templates/page.html', 'parts/footer.html' ].map( ( it ) => [
					it,
					project.read( it ),
				] )
			);
			await site.php( `
				foreach ( array( 'wp_template' => 'page', 'wp_template_part' => 'footer' ) as $type => $slug ) {
					$id = wp_insert_post( array( 'post_type' => $type, 'post_name' => $slug, 'post_title' => $slug, 'post_status' => 'publish', 'post_content' => 'Customised' ) );
					wp_set_object_terms( $id, get_stylesheet(), 'wp_theme' );
				}
				$id = WP_Theme_JSON_Resolver::get_user_global_styles_post_id();
				wp_set_object_terms( $id, get_stylesheet(), 'wp_theme' );
				kses_remove_filters();
				wp_update_post( array( 'ID' => $id, 'post_content' => '{"version":3,"isGlobalStylesUserThemeJSON":true,"styles":{"color":{"text":"#000007"}}}' ) );` );
			onTestFinished( async () => {
				await site.php( `
					foreach ( get_posts( array( 'post_type' => array( 'wp_template', 'wp_template_part', 'wp_global_styles' ), 'numberposts' => -1 ) ) as $post ) {
						wp_delete_post( $post->ID, true );
					}` );
				await world.open( originals );
			} );
			const edit = ( file ) =>
				answerTo( world, () => append( project, file, '<p>More</p>' ) );
			await world.open( {} );
			await untilNoiseIsKnown( page );
			expect( await edit( 'templates/page.html' ) ).toEqual( [
				{ text: expect.stringContaining( 'a customisation in the database may hide it' ) },
			] );

			await logIn( world );
			await world.open( {} );
			await untilNoiseIsKnown( page );
			const hidden = ( text, url ) => ( {
				status: 'failed',
				text: expect.stringContaining( text ),
				details: [
					expect.stringMatching( `^${ site.url }/wp-admin/site-editor.php.*${ url }` ),
				],
			} );
			expect( await edit( 'templates/page.html' ) ).toEqual( [
				hidden( 'a customised copy of the template page', 'wp_template&postId=.*page' ),
			] );
			await server.waitFor( /\] templates\/page\.html does not show.*\n +http/ );
			expect( await edit( 'parts/footer.html' ) ).toEqual( [
				hidden(
					'a customised copy of the template part footer',
					'wp_template_part&postId=.*footer'
				),
			] );
			const theme = JSON.parse( originals[ 'theme.json' ] );
			const saveTheme = () =>
				answerTo( world, () => project.write( { 'theme.json': theme } ) );
			theme.styles.color = { text: '#000008', background: '#fffff8' };
			expect( await saveTheme() ).toContainEqual(
				hidden( 'have their own styles.color.text.', 'wp_global_styles' )
			);
			expect( await notesOf( tab )() ).toHaveLength( 3 );
			await screenshot( tab, 'overrides' );
			theme.styles.color.background = '#fffff9';
			await saveTheme();
			await eventually( notesOf( tab ) ).toHaveLength( 2 );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'classic',
		title: 'a part that a classic script has changed or bound reloads, and the rest is patched',
		async run( world, page ) {
			// This script runs before the dev server's client, and builds one of its selectors.
			const demo = ( { free = 'Free', slide = 'Slide', tabs = '' } ) => `
				<p id="free">${ free }</p><div class="slider"><p>${ slide }</p></div><div id="tabs">${ tabs }</div>
				<script>
					document.querySelectorAll( '.tab' ).forEach( ( it ) => it.addEventListener( 'click', () => it.remove() ) );
					( ( it ) => it.append( it.firstChild.cloneNode( true ) ) )( document.querySelector( '.' + 'slider' ) );
				</script>`;
			await world.open( { 'demo.php': demo( {} ) } );
			const parts = { free: 'Patched' };
			world.project.write( { 'demo.php': demo( parts ) } );
			await eventually( textOf( page, '#free' ) ).toEqual( [ 'Patched' ] );
			expect( world.tab.reloads() ).toBe( 0 );

			parts.slide = 'Other';
			await expectReload(
				world,
				{ 'demo.php': demo( parts ) },
				'demo.php changed div.slider, which a script has changed too'
			);
			expect( await textOf( page, '.slider p' )() ).toEqual( [ 'Other', 'Other' ] );

			parts.tabs = '<button class="tab">Tab</button>';
			await expectReload(
				world,
				{ 'demo.php': demo( parts ) },
				'demo.php changed button.tab, which a script uses'
			);
			await page.click( '.tab' );
			expect( await page.locator( '.tab' ).count() ).toBe( 0 );
		},
	},
	{
		id: 'errors',
		title: 'the page stays through an error and a dead site, also when it is due to reload',
		async run( world, page ) {
			const { tab, project, url } = world;
			const stays = 'demo.php could not be applied, so the page stays as it is.';
			await world.open( { 'demo.php': '<p id="text">Good 1</p>' } );
			project.write( { 'demo.php': '<p id="text">Good 2</p>\n<?php oops(' } );
			await eventually( notesOf( tab ) ).toEqual( [
				expect.stringMatching( `^${ stays } Parse error: .* in demo.php on line 2$` ),
			] );
			await screenshot( tab, 'site-error' );
			project.write( { 'demo.php': '<p id="text">Good 2</p>' } );
			await eventually( textOf( page, '#text' ) ).toEqual( [ 'Good 2' ] );
			expect( await notesOf( tab )() ).toEqual( [] );

			onTestFinished( () => page.unrouteAll() );
			await page.route( isAt( url ), ( route ) => route.abort( 'connectionrefused' ) );
			project.edit( 'demo.php', 'Good 2', 'Good 3' );
			await eventually( notesOf( tab ) ).toEqual( [
				`${ stays } The site does not answer.`,
			] );

			const version = `Version ${ Date.now() }`;
			project.edit( 'src/site.js', /Version \d+/, version );
			const waits =
				/^Waiting to reload, because the site would show an error: src\/site\.js asks for it.*/;
			const expectToWait = ( error ) =>
				eventually( notesOf( tab ) ).toContainEqual(
					expect.stringMatching( waits.source + error )
				);
			await expectToWait( 'The site does not answer' );
			project.write( { 'demo.php': '<?php oops();' } );
			await page.unrouteAll();
			await expectToWait( 'Fatal error.*oops' );
			await screenshot( tab, 'site-error-held' );
			expect( tab.reloads() ).toBe( 0 );

			project.write( { 'demo.php': '<p id="text">Good 4</p>' } );
			await eventually( versionOf( tab ) ).toBe( version );
			await eventually( textOf( page, '#text' ) ).toEqual( [ 'Good 4' ] );
			expect( tab.reloads() ).toBe( 1 );
		},
	},
	{
		id: 'actions',
		title: 'a POST and a link with a nonce are never requested again',
		async run( world, page ) {
			const { tab, project, url } = world;
			const demo = ( text ) => `<form method="post"><button name="go">Send</button></form>
				<a href="${ url }${ url.includes( '?' ) ? '&' : '?' }_wpnonce=abc">Delete</a><p>${ text } <?php echo $_SERVER['REQUEST_METHOD']; ?></p>`;
			for ( const name of [ 'Delete', 'Send' ] ) {
				await world.open( { 'demo.php': demo( 'Before' ) } );
				await Promise.all( [
					page.waitForEvent( 'load' ),
					page.getByText( name, { exact: true } ).click(),
				] );
				project.write( { 'demo.php': demo( 'After' ) } );
				await eventually( notesOf( tab ) ).toEqual( [
					expect.stringMatching(
						/^This page is out of date: demo\.php .* could repeat an action/
					),
				] );
				project.edit( 'src/site.js', /Version \d+/, `Version ${ Date.now() }` );
				await eventually( notesOf( tab ) ).toEqual( [
					expect.stringMatching(
						/^Waiting to reload, because reloading could repeat an action \((a submitted form|_wpnonce=abc)\)/
					),
				] );
				const fetched = await page.evaluate( () =>
					performance.getEntriesByType( 'resource' ).map( ( it ) => it.name )
				);
				expect( fetched.filter( ( it ) => it.startsWith( url ) ) ).toEqual( [] );
				expect( tab.reloads(), 'Loads since the first, that of the click included' ).toBe(
					1
				);
			}
			await page.getByRole( 'button', { name: 'Reload now' } ).click();
			await page.getByText( 'After GET' ).waitFor();
		},
	},
	{
		id: 'race',
		title: 'a save between the page and its first comparison is not missed',
		async run( world, page ) {
			const { tab, project, url } = world;
			await world.open( { 'demo.php': '<p id="text">Race 1</p>' } );
			onTestFinished( () => page.unrouteAll() );
			await tab.visit( 'about:blank' );
			await page.route( isAt( url ), ( route ) => {
				if (
					! route.request().isNavigationRequest() &&
					project.read( 'demo.php' ).includes( '1' )
				) {
					project.edit( 'demo.php', 'Race 1', 'Race 2' );
				}
				return route.continue();
			} );
			await tab.visit( url );
			await page.getByText( 'Race 2' ).waitFor();
			await eventually( notesOf( tab ) ).toEqual( [
				'Reloaded the page: demo.php was saved before the page had a version to compare with.',
			] );
		},
	},
	{
		id: 'router',
		title: "a page that the Interactivity API's router has navigated reloads",
		async run( world, page ) {
			await world.open( { 'demo.php': '<p>Paged 1</p>' } );
			world.project.edit( 'demo.php', 'Paged 1', 'Paged 2' );
			await page.getByText( 'Paged 2' ).waitFor();
			await page.click( '.wp-block-query-pagination-next' );
			await page.locator( '.wp-block-query-pagination-previous' ).waitFor();
			expect( world.tab.reloads() ).toBe( 0 );
			await expectReload(
				world,
				{ 'demo.php': '<p>Paged 3</p>' },
				'demo.php may have changed a page that a script has fetched or navigated to'
			);
		},
	},
];
