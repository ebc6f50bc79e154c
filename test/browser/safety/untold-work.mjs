// Work that no `input` event announces holds a reload too, and no address that acts is requested again.
import { expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { openPostEditor } from '../../support/index.mjs';
import { expectHeldUntil, notesOf, open, screenshot, versionOf } from './page.mjs';

const USED = 'you have used this page since it was loaded or saved';
const APP = '/wp-admin/options-general.php?page=acme-app';

const reloadNow = ( tab ) => () => tab.page.getByRole( 'button', { name: 'Reload now' } ).click();

export function untoldWork( world ) {
	test( 'a choice in a hidden field or in a component holds the reload until it is saved', async () => {
		const tab = await open( world, APP );
		const { page } = tab;
		await page.locator( '#pick' ).click();
		await expectHeldUntil( world, tab, USED, async () => {
			await screenshot( tab, 'held-choice' );
			expect( await page.locator( '#logo' ).inputValue() ).toBe( '42' );
			expect( await page.evaluate( () => window.cleanUps ), 'Calls of beforeunload' ).toBe(
				0
			);
			await page.locator( '#logo-form' ).getByText( 'Save logo' ).click();
		} );

		await page.getByRole( 'radio', { name: 'Dark' } ).click();
		await expectHeldUntil( world, tab, USED, async () => {
			// Neither the save of another form nor one that is refused has saved the choice.
			for ( const name of [ 'Save logo', 'Save mode' ] ) {
				const answered = page.waitForResponse( ( it ) => it.request().method() === 'POST' );
				await page.getByText( name ).click();
				await answered;
				await tab.settle();
			}
			expect( tab.reloads() ).toBe( 1 );
			await page.evaluate( () => ( window.modeAction = 'acme_accept' ) );
			await page.getByText( 'Save mode' ).click();
		} );

		// The background, a search and the keys that move the focus hold nothing.
		await page.locator( '.wrap > h1' ).click();
		await page.locator( '#find' ).pressSequentially( 'term' );
		await page.keyboard.press( 'Tab' );
		const version = world.forceReload();
		await eventually( versionOf( tab ) ).toBe( version );
	} );

	test( "a script's own guard still asks, also in the editor's words", async () => {
		const editor = world.track( await openPostEditor( world.browser, world.site ) );
		await editor.canvas.locator( '.editor-post-title' ).click();
		await editor.page.keyboard.type( 'Typed' );
		await editor.page.evaluate( () =>
			addEventListener( 'beforeunload', ( event ) => {
				event.returnValue = 'You have unsaved changes. If you proceed, they will be lost.';
			} )
		);
		const version = world.forceReload();
		await eventually( versionOf( editor ) ).toBe( version );
		expect( editor.dialogs.splice( 0 ) ).toEqual( [ 'beforeunload' ] );
	} );

	test( 'on the front end, a hidden field holds the reload, and a mere click does not', async () => {
		const tab = await open(
			world,
			`/?p=${ await world.site.createPost( 'Text' ) }&utm_source=a`
		);
		await tab.page.locator( '#comment' ).click();
		const version = world.forceReload();
		await eventually( versionOf( tab ) ).toBe( version );

		await tab.page.locator( '#reply-title' ).evaluate( ( title ) => {
			title.onclick = () => ( document.getElementById( 'comment_parent' ).value = 42 );
		} );
		await tab.page.locator( '#reply-title' ).click();
		await expectHeldUntil( world, tab, 'a field has unsaved input', reloadNow( tab ) );
	} );

	test( 'an address with an unknown parameter is requested only when the developer asks', async () => {
		const runs = () => world.site.php( "return (int) get_option( 'acme_seeded' );" );
		const tab = await open( world, '/wp-admin/tools.php?seed_posts=1' );
		await tab.settle();
		world.bump( 'functions.php', 'Settings' );
		await eventually( notesOf( tab ) ).toEqual( [
			'This page is out of date: functions.php may have changed it, but requesting this page again could repeat an action (seed_posts=1).',
		] );
		await screenshot( tab, 'unknown-parameter' );
		expect( await runs() ).toBe( 1 );
		await tab.page.getByRole( 'button', { name: 'Reload' } ).click();
		await eventually( notesOf( tab ) ).toEqual( [ expect.stringMatching( /^Reloaded/ ) ] );
		await tab.settle();
		expect( await runs() ).toBe( 2 );
		await expectHeldUntil(
			world,
			tab,
			'reloading could repeat an action (seed_posts=1)',
			reloadNow( tab )
		);
		expect( await runs() ).toBe( 3 );
	} );
}
