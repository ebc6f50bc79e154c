// Pages that are not editors.
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { leaveAndStay } from '../../../support/leaving.mjs';
import { forgetUncheckedPhp, NEVER_LOOKS, VIEW, withConfig } from '../project.mjs';

const VIEW_FILE = 'src/counter/view.js';
const readCounter = ( { page } ) =>
	page.locator( '#counter' ).evaluate( ( counter ) => ( {
		texts: [ ...counter.querySelectorAll( 'p' ) ].map( ( it ) => it.textContent ),
		mark: counter.dataset.mark,
		later: counter.querySelector( '#later' ).dataset.later,
	} ) );

async function showCounter( { tab, site } ) {
	await tab.visit( `${ site.url }/?p=${ await site.createPost( '<!-- wp:acme/counter /-->' ) }` );
	await tab.page.locator( '#counter[data-started]' ).waitFor();
}

export default [
	{
		id: 'settings-app',
		title: "a settings app's entry renders into the same root, and keeps its state",
		core: true,
		async run( { tab, project, site } ) {
			const url = `${ site.url }/wp-admin/options-general.php?page=acme`;
			const texts = () => tab.page.locator( '#current, #older' ).allTextContents();
			await tab.visit( url );
			for ( const id of [ 'current', 'older' ] ) {
				await tab.page.locator( `#${ id } button` ).click();
				const file = `src/${ id }.jsx`;
				project.write( { [ file ]: project.read( file ).replaceAll( ' one', ' two' ) } );
				await eventually( () => tab.page.locator( `#${ id }` ).textContent() ).toBe(
					'Label two, app two, 1 clicks'
				);
			}
			expect( tab.reloads() ).toBe( 0 );

			await tab.visit( url );
			await eventually( texts ).toEqual( Array( 2 ).fill( 'Label two, app two, 0 clicks' ) );
		},
	},
	{
		id: 'interactivity',
		title: "a view module's actions, callbacks and derived state are swapped, and state and context stay",
		core: true,
		blocks: true,
		async run( context ) {
			const { tab, project } = context;
			const counter = () => readCounter( tab );
			const summary = async () => ( await counter() ).texts[ 0 ];
			await showCounter( context );
			await tab.page.click( '#add' );
			await eventually( counter ).toEqual( {
				texts: [ 'Total 1, here 1', 'Hello', 'Spare', 'Served' ],
				mark: 'one',
			} );

			const edited = VIEW.replace( "'Total '", "'Sum '" )
				.replace( 'total += 1', 'total += 10' )
				.replace( 'total: 0', 'total: 100' )
				.replace( 'Hello', 'Welcome' )
				.replace( "spare: 'Spare',", '' )
				.replace( /reset\(\) {[^}]*},/, '' )
				.replace(
					"mark = 'one';",
					"mark = 'two'; }, later() { getElement().ref.dataset.later = 'yes';"
				);
			project.write( { [ VIEW_FILE ]: edited } );
			const swapped = {
				texts: [ 'Sum 1, here 1', 'Welcome', '', 'Served' ],
				mark: 'two',
				later: 'yes',
			};
			await eventually( counter ).toEqual( swapped );

			project.write( {
				[ VIEW_FILE ]: `${ edited.replace( 'Sum', 'Broken' ) } throw new Error( 'Oops' );`,
			} );
			await tab.page
				.getByRole( 'alert' )
				.getByText( /view\.js failed.*Oops/ )
				.waitFor();
			await eventually( counter ).toEqual( swapped );
			project.write( { [ VIEW_FILE ]: edited.replace( 'Sum', 'Mended' ) } );
			await eventually( summary ).toBe( 'Mended 1, here 1' );

			await tab.page.click( '#reset' );
			await tab.page.click( '#add' );
			await eventually( summary ).toBe( 'Mended 11, here 2' );
			expect( tab.reloads() ).toBe( 0 );

			await showCounter( context );
			await eventually( counter ).toEqual( {
				...swapped,
				texts: swapped.texts.with( 0, 'Mended 100, here 0' ),
			} );
		},
	},
	{
		id: 'next-module',
		title: "what the page's next module does is not taken for the view module's",
		blocks: true,
		async run( context ) {
			const { tab, project, site } = context;
			const plugin = path.join( site.dir, 'wp-content', 'mu-plugins', 'next-module.php' );
			fs.writeFileSync(
				plugin,
				`<?php add_action( 'wp_footer', fn() => print '<script type="module">addEventListener( "ping", () => window.pings++ )</script>', 999 );`
			);
			onTestFinished( () => fs.rmSync( plugin ) );
			// If the parser has had to wait for a module, WebKit runs the next with no microtask between.
			const isView = ( { pathname } ) => pathname.endsWith( '/counter/view.js' );
			const untilParsed = async ( route ) => {
				await tab.page.waitForFunction( () => document.readyState === 'interactive' );
				await route.continue();
			};
			await tab.page.route( isView, untilParsed, { times: 1 } );
			await showCounter( context );
			project.write( { [ VIEW_FILE ]: VIEW.replace( "'Total '", "'Next '" ) } );
			await tab.page.getByText( 'Next 0' ).waitFor();
			const ping = () => {
				window.pings = 0;
				window.dispatchEvent( new Event( 'ping' ) );
				return window.pings;
			};
			expect( await tab.page.evaluate( ping ) ).toBe( 1 );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'module-cut-off',
		title: 'a view module is imported again if a navigation has cut it off',
		blocks: true,
		async run( context ) {
			const { tab, project } = context;
			await showCounter( context );
			await leaveAndStay(
				tab.page,
				( { search }, type ) => /^\?ver=.*-\d+$/.test( search ) && type === 'script',
				() => project.write( { [ VIEW_FILE ]: VIEW.replace( "'Total '", "'Stayed '" ) } )
			);
			await tab.page.getByText( 'Stayed 0' ).waitFor();
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'cached-module',
		title: "neither the opcache nor the browser's cache gives the next page an old view module",
		blocks: true,
		nativePhp: true,
		async run( context ) {
			const { tab, project, site } = context;
			const printedUrl = () =>
				tab.page.locator( 'script[src*="counter/view.js"]' ).getAttribute( 'src' );
			const requestsFor = ( url ) =>
				tab.page.evaluate( ( it ) => performance.getEntriesByName( it ).length, url );
			onTestFinished( () => forgetUncheckedPhp( site ) );
			await withConfig( site, '<?php', NEVER_LOOKS, async () => {
				await site.clearOpcache?.();
				await showCounter( context );
				const old = await printedUrl();
				const before = await requestsFor( old );
				project.edit( VIEW_FILE, /'(Total|Next|Stayed|Mended) '/, "'Anew '" );
				await tab.page.getByText( 'Anew' ).waitFor();
				await eventually( () => requestsFor( old ) ).toBeGreaterThan( before );

				await eventually( () => showCounter( context ).then( printedUrl ) ).not.toBe( old );
				await tab.page.getByText( 'Anew' ).waitFor();
			} );
		},
	},
	{
		id: 'import-cut-off',
		title: "Vite's update is imported again if a navigation has cut it off",
		core: true,
		vite: true,
		async run( { tab, project, site } ) {
			await tab.visit( `${ site.url }/wp-admin/options-general.php?page=acme` );
			await tab.page.locator( '#current button' ).waitFor();
			await leaveAndStay(
				tab.page,
				( { pathname } ) => pathname.endsWith( '/current.jsx' ),
				() => project.edit( 'src/current.jsx', /Label \w+/, 'Stayed' )
			);
			await tab.page.locator( '#current', { hasText: 'Stayed' } ).waitFor();
			expect( tab.logged( /failed, so/ ) ).toEqual( [] );
			expect( tab.reloads() ).toBe( 0 );
		},
	},
	{
		id: 'init-callback',
		title: 'a callback that has already run on init reloads, and says so',
		blocks: true,
		async run( context ) {
			const { tab, project } = context;
			await showCounter( context );
			project.edit( VIEW_FILE, "started = 'one'", "started = 'two'" );
			await tab.page.locator( '#counter[data-started="two"]' ).waitFor();
			expect( tab.reloads() ).toBe( 1 );
			expect(
				tab.logged( /Reloaded the page: .*view\.js changed callbacks\.start/ )
			).not.toEqual( [] );
		},
	},
	{
		id: 'moved-state',
		title: "a WordPress that keeps PHP's state elsewhere reloads for a view module, and says so",
		blocks: true,
		async run( context ) {
			const { tab, project } = context;
			await showCounter( context );
			await tab.page
				.locator( 'script[type="application/json"][id*="interactivity"]' )
				.first()
				.evaluate( ( tag ) => void ( tag.id += '-renamed' ) );
			project.edit( VIEW_FILE, /greeting: '\w+'/, "greeting: 'Moved'" );
			await eventually( () => tab.logged( /Reloaded the page/ ).at( -1 ) ).toMatch(
				/view\.js changes acme, which cannot be hot-reloaded on this version of WordPress/
			);
			await tab.page.getByText( 'Moved' ).waitFor();
		},
	},
];
