import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	createProject,
	launchBrowser,
	openPostEditor,
	openTab,
	startSite,
} from '../../support/index.mjs';
import { child, marker, PARENT, PLUGIN, POST } from './projects.mjs';

// A page may be reloading when it is asked, and `expect.poll` tries again after an error.

const colorOf = ( scope, selector ) =>
	scope.locator( selector ).evaluate( ( element ) => getComputedStyle( element ).color );
const textOf = ( tab, selector ) => tab.page.locator( selector ).textContent();
const scriptsRun = ( tab ) => tab.page.evaluate( () => [ ...( window.ran ?? [] ) ].sort() );

const findAcme = ( items ) => items.find( ( { name } ) => name === 'acme' );
const styleLabel = async ( editor ) =>
	findAcme( await editor.select( 'core/blocks', 'getBlockStyles', 'core/paragraph' ) )?.label;
const variationTitle = ( editor ) =>
	editor.page.evaluate(
		() =>
			wp.blocks.getBlockVariations( 'core/paragraph' ).find( ( { name } ) => name === 'acme' )
				?.title
	);

/**
 * What a theme gets from assets.json, whichever the bundler. One site runs a child theme, its
 * parent and a plugin, each with an assets.json of its own.
 *
 * @param {Object}   bundler
 * @param {Object}   bundler.files          Its config, added to each project.
 * @param {Object}   [bundler.project]      Options of `createProject`, such as `eol`.
 * @param {Function} bundler.build          `( project )`: makes the production build.
 * @param {Function} bundler.startDevServer `( project, site )`: resolves to the running server
 *                                          once build/enqueue.php points to it.
 */
export function themeScenarios( bundler ) {
	let browser, site, theme, parent, plugin;

	beforeAll( async () => {
		const create = ( name, files ) =>
			createProject( { ...files, ...bundler.files }, { name, ...bundler.project } );
		parent = create( 'parent', PARENT );
		plugin = create( 'plugin', PLUGIN );
		theme = create( 'child', child( path.basename( parent.dir ) ) );
		await Promise.all(
			[ theme, parent, plugin ].map( ( project ) => bundler.build( project ) )
		);
		site = await startSite( { plugins: [ plugin.dir ], themes: [ parent.dir, theme.dir ] } );
		browser = await launchBrowser();
	} );

	afterAll( async () => {
		await browser?.close();
		await site?.stop();
		await Promise.all( [ theme, parent, plugin ].map( ( project ) => project?.remove() ) );
	} );

	/** Opens a logged-out front end and an editor for a group of tests, and checks both as loaded. */
	function pagesLoad() {
		const tabs = {};

		beforeAll( async () => {
			tabs.front = await openTab( browser );
			await tabs.front.visit( site.url );
			tabs.editor = await openPostEditor( browser, site, { content: POST } );
		} );

		afterAll( () => Promise.all( Object.values( tabs ).map( ( tab ) => tab.close() ) ) );

		test( 'a child theme, its parent and a plugin all load, though two share handles', async () => {
			const { front } = tabs;
			await eventually( () => scriptsRun( front ) ).toEqual( [
				'guest',
				'parent',
				'plugin',
				'screen',
			] );
			await eventually( () => colorOf( front.page, '.parent' ) ).toBe( 'rgb(0, 0, 10)' );
			await eventually( () => colorOf( front.page, '.plugin' ) ).toBe( 'rgb(0, 0, 10)' );
			expect( front.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
		} );

		test( 'a script has its dependencies, inline script, translations and CSS', async () => {
			const { front } = tabs;
			await eventually( () => textOf( front, '.screen' ) ).toBe( 'Bonjour inline function' );
			await eventually( () => textOf( front, '#widget' ) ).toBe( 'Clicks: 0' );
			await eventually( () => colorOf( front.page, '.screen' ) ).toBe( 'rgb(50, 0, 0)' );
			await eventually( () => colorOf( front.page, '.layout' ) ).toBe( 'rgb(20, 0, 0)' );
		} );

		test( 'style.css has its header, its rules and a working image', async () => {
			const { page } = tabs.front;
			expect(
				await site.php(
					"return array_map( [ wp_get_theme(), 'get' ], [ 'Name', 'Version' ] );"
				)
			).toEqual( [ 'Acmé Child', '1.2.3' ] );
			await eventually( () => colorOf( page, '.theme' ) ).toBe( 'rgb(10, 0, 0)' );
			const width = await page.locator( '.theme' ).evaluate( async ( element ) => {
				const image = new Image();
				[ , image.src ] = getComputedStyle( element ).backgroundImage.split( '"' );
				await image.decode();
				return image.naturalWidth;
			} );
			expect( width ).toBe( 1 );
		} );

		test( 'conditions follow the visitor and the page', async () => {
			const id = await site.createPost( '', { post_title: "It's $5" } );
			const member = await openTab( browser );
			try {
				await member.page
					.context()
					.addCookies( await tabs.editor.page.context().cookies() );
				await member.visit( `${ site.url }/?p=${ id }` );
				await eventually( () => scriptsRun( member ) ).toEqual( [
					'member',
					'parent',
					'plugin',
					'screen',
				] );
				await eventually( () => colorOf( member.page, '.about' ) ).toBe( 'rgb(30, 0, 0)' );
				expect( await colorOf( tabs.front.page, '.about' ) ).toBe( 'rgb(0, 0, 0)' );
			} finally {
				await member.close();
				await site.php( `wp_delete_post( ${ id }, true );` );
			}
		} );

		test( 'a condition with a missing function skips its asset, with a notice and no other', () => {
			const ours = site
				.log()
				.split( '\n' )
				.filter( ( line ) => /enqueue|acme|custom-asset/.test( line ) );
			expect( ours ).not.toEqual( [] );
			for ( const line of ours ) {
				expect( line ).toMatch(
					/PHP Notice: +acme-js-shop was not enqueued.*is_woocommerce/
				);
			}
		} );

		test( 'editor scripts run, and editor styles reach the canvas and not the front end', async () => {
			const { editor, front } = tabs;
			await eventually( () => styleLabel( editor ) ).toBe( 'First style' );
			await eventually( () => variationTitle( editor ) ).toBe( 'First variation' );
			await eventually( () => colorOf( editor.canvas, '.from-entry' ) ).toBe(
				'rgb(40, 0, 0)'
			);
			await eventually( () => colorOf( editor.canvas, '.from-script' ) ).toBe(
				'rgb(60, 0, 0)'
			);
			expect( editor.logged( /acme.* added to the iframe incorrectly/ ) ).toEqual( [] );
			expect( await front.page.content() ).not.toMatch( /acme-(css-editor|js-styles)/ );
		} );

		return tabs;
	}

	describe( 'the production build', () => {
		const tabs = pagesLoad();

		test( 'holds no trace of a dev server, of hot reloading or of bundled WordPress code', () => {
			const files = fs
				.readdirSync( theme.path( 'build' ), { recursive: true } )
				.filter( ( file ) => /\.(m?js|php|css)$/.test( file ) );
			expect( files.length ).toBeGreaterThan( 8 );
			for ( const file of files ) {
				const text = theme.read( path.join( 'build', file ) );
				expect( text, file ).not.toMatch(
					/localhost|127\.0\.0\.1|WebSocket|createDisposer|RefreshReg|json_decode/
				);
				expect( text.length, file ).toBeLessThan( 12_000 );
			}
		} );

		test( 'has a content hash in the URL of each file', async () => {
			const urls = await tabs.front.page
				.locator( 'script[id^=acme-][src], link[id^=acme-]:not(#acme-style-css)' )
				.evaluateAll( ( tags ) => tags.map( ( tag ) => tag.src ?? tag.href ) );
			expect( urls.length ).toBeGreaterThanOrEqual( 5 );
			urls.forEach( ( url ) =>
				expect( url ).toMatch( /\?ver=[\da-f]{20}$|-[\w-]{8}\.\w+$/ )
			);
		} );
	} );

	describe( 'in development', () => {
		let server;

		beforeAll( async () => {
			[ server ] = await Promise.all(
				[ theme, plugin ].map( ( project ) => bundler.startDevServer( project, site ) )
			);
		} );

		const tabs = pagesLoad();

		beforeEach( ( { onTestFailed } ) =>
			onTestFailed( () => {
				const consoles = Object.values( tabs ).map( ( tab ) =>
					tab.logged( /./ ).slice( -15 )
				);
				console.log( ...consoles, server.output().slice( -2000 ) );
			} )
		);

		/** Runs `edit`, and checks that none of `pages` reloaded. */
		async function withoutReload( pages, edit ) {
			// The canvas has scripts of its own, so it could reload alone.
			const canvas = tabs.editor.canvas.locator( 'html' );
			await canvas.evaluate( () => ( window.isSameCanvas = true ) );
			const before = pages.map( ( tab ) => tab.reloads() );
			await edit();
			expect( pages.map( ( tab ) => tab.reloads() ) ).toEqual( before );
			expect( await canvas.evaluate( () => window.isSameCanvas ) ).toBe( true );
		}

		/** Once the editor has taken a later update, any reload that was on its way has shown. */
		async function editorIsHot() {
			const before = await styleLabel( tabs.editor );
			theme.edit( 'src/js/styles.js', before, `${ before }!` );
			await eventually( () => styleLabel( tabs.editor ) ).toBe( `${ before }!` );
		}

		// This comes first, because a page that has just loaded may reload for a save that shows nothing.
		test( 'the first save of PHP after a load patches the front end', () =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				await tabs.front.untilFollowing();
				theme.edit( 'index.php', '<h1', '<h1 title="Patched"' );
				await tabs.front.page.locator( 'h1[title=Patched]' ).waitFor();
			} ) );

		test.each( [
			[ 'a Sass entry', () => theme, 'src/css/layout.scss', '.layout' ],
			[ 'Sass that a script imports', () => theme, 'src/js/screen.scss', '.screen' ],
			[ 'a partial of style.css', () => theme, 'src/css/_colors.scss', '.theme' ],
			[ "a second project's CSS", () => plugin, 'resources/js/screen.css', '.plugin' ],
		] )( 'an edit to %s restyles the front end', ( _, project, file, selector ) =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				project().edit( file, /rgb\(.*?\)/, 'rgb(1, 2, 3)' );
				await eventually( () => colorOf( tabs.front.page, selector ) ).toBe(
					'rgb(1, 2, 3)'
				);
			} )
		);

		test.each( [
			[ 'a Sass entry', 'src/css/editor.scss', '.from-entry' ],
			[ 'Sass that a script imports', 'src/js/styles.scss', '.from-script' ],
			[ 'the style.css of add_editor_style()', 'src/css/_colors.scss', 'p.theme' ],
		] )( 'an edit to %s restyles the canvas', ( _, file, selector ) =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				theme.edit( file, /rgb\(.*?\)/, 'rgb(4, 5, 6)' );
				await eventually( () => colorOf( tabs.editor.canvas, selector ) ).toBe(
					'rgb(4, 5, 6)'
				);
			} )
		);

		test( 'a page whose template prints its own link to style.css is restyled too', async () => {
			const tab = await openTab( browser );
			onTestFinished( tab.close );
			await tab.visit( `${ site.url }/?utm_own_link` );
			await tab.untilFollowing();
			theme.edit( 'src/css/_colors.scss', /rgb\(.*?\)/, 'rgb(6, 5, 4)' );
			await eventually( () => colorOf( tab.page, '.theme' ) ).toBe( 'rgb(6, 5, 4)' );
			expect( tab.reloads() ).toBe( 0 );
		} );

		test( 'an edit to a style of both the front end and the canvas restyles both', () =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				theme.edit( 'src/css/blocks.scss', /rgb\(.*?\)/, 'rgb(7, 8, 9)' );
				for ( const scope of [ tabs.front.page, tabs.editor.canvas ] ) {
					await eventually( () => colorOf( scope, '.everywhere' ) ).toBe(
						'rgb(7, 8, 9)'
					);
				}
			} ) );

		test( 'every editor entry swaps its registrations', () =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				theme.edit( 'src/js/variations.js', 'First', 'Second' );
				await eventually( () => variationTitle( tabs.editor ) ).toBe( 'Second variation' );
				await editorIsHot();
			} ) );

		test( 'a front-end component keeps its state', () =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				await tabs.front.page.locator( '#widget button' ).click();
				theme.edit( 'src/js/counter.tsx', 'Clicks', 'Taps' );
				await eventually( () => textOf( tabs.front, '#widget' ) ).toBe( 'Taps: 1' );
			} ) );

		test( 'a script that cannot be swapped reloads the front end, not the editor', () =>
			withoutReload( [ tabs.editor ], async () => {
				theme.edit( 'src/js/guest.js', 'guest', 'visitor' );
				await eventually( () => scriptsRun( tabs.front ) ).toEqual( [
					'parent',
					'plugin',
					'screen',
					'visitor',
				] );
				await editorIsHot();
			} ) );

		test( 'a template edit patches the front end', () =>
			withoutReload( [ tabs.front, tabs.editor ], async () => {
				await tabs.front.untilFollowing();
				theme.edit( 'index.php', 'First', 'Second' );
				await eventually( () => textOf( tabs.front, 'h1' ) ).toBe( 'Second template' );
				await editorIsHot();
			} ) );

		test( 'an asset added to assets.json loads once its source exists', () =>
			withoutReload( [ tabs.editor ], async () => {
				const from = server.output().length;
				const first = '"wp_enqueue_scripts": [';
				theme.edit(
					'assets.json',
					first,
					`${ first } { "path": "/js/added", "ext": "js" },`
				);
				await server.waitFor(
					/assets\.json:5:\d+: There is no source file src\/js\/added/,
					{ from }
				);
				theme.write( { 'src/js/added.js': marker( 'added' ) } );
				await eventually( () => scriptsRun( tabs.front ) ).toContain( 'added' );
				await editorIsHot();
			} ) );

		test( 'a mistake in assets.json is reported, and the last good assets stay hot', async () => {
			const from = server.output().length;
			theme.edit( 'assets.json', '"handle"', '"hadnle"' );
			await server.waitFor( /assets\.json:6:6: Unknown key "hadnle". Did you mean "handle"/, {
				from,
			} );
			await withoutReload( [ tabs.editor ], editorIsHot );
			await tabs.front.visit( site.url );
			await eventually( () => scriptsRun( tabs.front ) ).toContain( 'screen' );
			theme.edit( 'assets.json', '"hadnle"', '"handle"' );
		} );

		test( 'an editor asset removed from assets.json leaves the editor', async () => {
			theme.edit( 'assets.json', /.*\/js\/variations.*/, '' );
			await eventually( () => tabs.editor.reloads() ).toBeGreaterThan( 0 );
			await tabs.editor.ready();
			await eventually( () => styleLabel( tabs.editor ) ).toMatch( /^First style/ );
			expect( await variationTitle( tabs.editor ) ).toBeUndefined();
		} );
	} );
}
