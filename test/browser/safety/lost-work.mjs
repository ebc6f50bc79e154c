// A reload never costs work.
import { expect, test } from 'vitest';
import { openEditor } from '../../support/editor.mjs';
import { eventually } from '../../support/eventually.mjs';
import { openPostEditor } from '../../support/index.mjs';
import { instancesOf, readState, startWriting } from '../blocks/editor-state.mjs';
import { expectHeldUntil, notesOf, open, screenshot, versionOf } from './page.mjs';

const TYPED = 'a field has unsaved input';
const CHANGES = 'this page has unsaved changes';

const editedRecord = ( editor, ...entity ) =>
	editor.select( 'core', 'getEditedEntityRecord', ...entity );

/** The cases that each bundler runs. */
export function lostWork( world ) {
	test( 'the site title, the post, the selection, the scroll position and the sidebar come back', async () => {
		const editor = world.track( await openPostEditor( world.browser, world.site ) );
		await editor.page.evaluate( async () => {
			await wp.data.resolveSelect( 'core' ).getEntityRecord( 'root', 'site' );
			wp.data
				.dispatch( 'core' )
				.editEntityRecord( 'root', 'site', undefined, { title: 'Unsaved' } );
		} );
		await startWriting( editor, 'test/card', '[unsaved]' );
		await editor.dispatch(
			'core/interface',
			'enableComplementaryArea',
			'core',
			'edit-post/document'
		);
		const { scroll } = await readState( editor );

		const version = world.forceReload();
		await eventually( versionOf( editor ) ).toBe( version );
		await editor.page
			.locator( '.components-snackbar', {
				hasText: 'Reloaded the page: src/everywhere.js asks for it',
			} )
			.waitFor();
		await eventually( () => readState( editor ) ).toMatchObject( {
			scroll,
			caret: { text: 'He[unsaved]llo', offset: 11 },
		} );
		await screenshot( editor, 'reloaded-editor' );
		await eventually( () => editedRecord( editor, 'root', 'site' ) ).toMatchObject( {
			title: 'Unsaved',
		} );
		expect(
			await editor.select( 'core/interface', 'getActiveComplementaryArea', 'core' )
		).toBe( 'edit-post/document' );
		expect( editor.reloads() ).toBe( 1 );
	} );

	test( 'a meta box holds the reload until the post is saved', async () => {
		const editor = world.track( await openPostEditor( world.browser, world.site ) );
		const field = editor.page.locator( '#mood-field' );
		await editor.dispatch(
			'core/interface',
			'enableComplementaryArea',
			'core',
			'edit-post/document'
		);
		await field.fill( 'Très calme' );
		await expectHeldUntil( world, editor, TYPED, async () => {
			await screenshot( editor, 'held-editor' );
			// A later save must not make the bundler's own client reload.
			const from = world.server.output().length;
			world.bump( 'src/edit.js', 'Edit' );
			await world.server.waitFor( /Waiting to reload/, { from } );
			expect( editor.reloads() ).toBe( 0 );
			await editor.page.locator( '.editor-post-publish-button' ).click();
		} );
		expect( await field.inputValue() ).toBe( 'Très calme' );
	} );

	test( 'the Widgets screen holds the reload until it is saved', async () => {
		const tab = await open( world, '/wp-admin/widgets.php' );
		await tab.page.locator( '[data-widget-area-id="side"]' ).waitFor( { state: 'attached' } );
		await tab.page.evaluate( () => {
			const [ area ] = wp.data.select( 'core/block-editor' ).getBlockOrder();
			const block = wp.blocks.createBlock( 'core/paragraph', { content: 'A new widget' } );
			wp.data.dispatch( 'core/block-editor' ).insertBlocks( block, 0, area );
		} );
		await expectHeldUntil( world, tab, CHANGES, () =>
			tab.page.evaluate(
				() => void wp.data.dispatch( 'core/edit-widgets' ).saveEditedWidgetAreas()
			)
		);
		await tab.page.getByText( 'A new widget' ).waitFor( { state: 'attached' } );
	} );

	test( 'a settings form holds the reload until its Save button has worked', async () => {
		const tab = await open( world, '/wp-admin/options-general.php?page=acme' );
		await tab.page.locator( '#tagline' ).fill( 'A "new" tagline' );
		await expectHeldUntil( world, tab, TYPED, async () => {
			await tab.page.locator( '#other' ).click();
			await tab.page.locator( '#other' ).waitFor( { state: 'detached' } );
			await tab.settle();
			expect( tab.reloads() ).toBe( 0 );
			await screenshot( tab, 'held-settings' );
			await tab.page.locator( '#save' ).click();
		} );
		expect( await world.site.php( "return get_option( 'blogdescription' );" ) ).toContain(
			'tagline'
		);
	} );

	test( 'a comment holds the reload until the button is pressed, and a note then says why', async () => {
		const tab = await open( world, `/?p=${ await world.site.createPost( 'Text' ) }` );
		await tab.page.locator( '#comment' ).fill( 'Half a thought' );
		await expectHeldUntil( world, tab, TYPED, () =>
			tab.page.getByRole( 'button', { name: 'Reload now' } ).click()
		);
		await eventually( notesOf( tab ) ).toEqual( [
			expect.stringMatching( /^Reloaded the page: src\/everywhere\.js/ ),
		] );
		await screenshot( tab, 'reloaded-front-end' );
		await tab.page.getByRole( 'button', { name: 'Dismiss' } ).click();
		expect( await notesOf( tab )() ).toEqual( [] );
	} );
}

/** The decision to reload is the same code under every bundler, so by default one of them runs these. */
export function lostWorkOnOtherScreens( world ) {
	test( "the site editor's template, styles and navigation come back", async () => {
		const { site, browser } = world;
		const menu = await site.createPost( '', { post_type: 'wp_navigation' } );
		const postId = `${ await site.php( 'return get_stylesheet();' ) }//index`;
		const query = new URLSearchParams( { postType: 'wp_template', postId, canvas: 'edit' } );
		const editor = world.track(
			await openEditor( browser, `${ site.url }/wp-admin/site-editor.php?${ query }` )
		);
		const styles = await site.php(
			'return WP_Theme_JSON_Resolver::get_user_global_styles_post_id();'
		);
		const link = '<!-- wp:navigation-link {"label":"Unsaved link","url":"#"} /-->';
		const edits = [
			[ [ 'root', 'globalStyles', styles ], { styles: { color: { text: '#123456' } } } ],
			[ [ 'postType', 'wp_navigation', menu ], { content: link } ],
		];
		await editor.page.evaluate( async ( all ) => {
			for ( const [ entity, changes ] of all ) {
				await wp.data.resolveSelect( 'core' ).getEntityRecord( ...entity );
				wp.data.dispatch( 'core' ).editEntityRecord( ...entity, changes );
			}
		}, edits );
		await editor.insertBlock( 'test/card', { text: 'Unsaved card' } );

		const version = world.forceReload();
		await eventually( versionOf( editor ) ).toBe( version );
		await editor.page.locator( '.components-snackbar', { hasText: 'Reloaded' } ).waitFor();
		await instancesOf( editor, 'test/card' ).getByText( 'Unsaved card' ).waitFor();
		for ( const [ entity, changes ] of edits ) {
			await eventually( () => editedRecord( editor, ...entity ) ).toMatchObject( changes );
		}
	} );

	test( 'edits that the user discards after a stopped reload do not come back', async () => {
		const editor = world.track( await openPostEditor( world.browser, world.site ) );
		const { page } = editor;
		const url = page.url();
		const storedEdits = () =>
			page.evaluate( () =>
				Object.keys( sessionStorage )
					.filter( ( key ) => key.includes( 'wp-block-refresh/unsaved-edits' ) )
					.map( ( key ) => sessionStorage.getItem( key ) )
					.join()
			);
		await page.evaluate( () => {
			window.unloads = 0;
			window.addEventListener( 'beforeunload', () => window.unloads++ );
			// The page decides after 15 seconds that the reload was stopped.
			const { setTimeout } = window;
			window.setTimeout = ( run, delay, ...rest ) =>
				setTimeout( run, delay === 15_000 && window.unloads === 0 ? 500 : delay, ...rest );
		} );
		await editor.dispatch( 'core/editor', 'editPost', { title: 'Discarded' } );
		// A browser stays on the page when the answer has no content.
		await page.route( url, ( route ) =>
			route.request().isNavigationRequest()
				? route.fulfill( { status: 204 } )
				: route.continue()
		);
		world.forceReload();
		await eventually( notesOf( editor ) ).toContainEqual(
			expect.stringContaining( 'the reload has not finished' )
		);
		expect( await storedEdits() ).toContain( 'Discarded' );
		expect( await page.evaluate( () => window.unloads ), 'Only the real beforeunload' ).toBe(
			1
		);

		await editor.visit( `${ world.site.url }/wp-admin/options-general.php?page=acme` );
		editor.dialogs.length = 0;
		expect( await storedEdits() ).not.toContain( 'Discarded' );
	} );

	test( 'the Customizer holds the reload until it is published', async () => {
		const tab = await open( world, '/wp-admin/customize.php' );
		await eventually( () =>
			tab.page.evaluate( () => wp.customize.state( 'previewerAlive' )?.get() )
		).toBe( true );
		await tab.page.evaluate( () => void wp.customize( 'blogname' ).set( 'Customized' ) );
		await expectHeldUntil( world, tab, CHANGES, () => tab.page.locator( '#save' ).click() );
		expect( await world.site.php( "return get_option( 'blogname' );" ) ).toBe( 'Customized' );
	} );

	test( 'a menu that was rearranged holds the reload', async () => {
		const id = await world.site.php( `
			$id = wp_create_nav_menu( 'Main' );
			foreach ( array( 'One', 'Two' ) as $title ) {
				wp_update_nav_menu_item( $id, 0, array( 'menu-item-title' => $title, 'menu-item-url' => '#', 'menu-item-status' => 'publish' ) );
			}
			return $id;` );
		const tab = await open( world, `/wp-admin/nav-menus.php?menu=${ id }` );
		await tab.page.locator( '.item-edit' ).first().click();
		await tab.page.locator( '.menus-move-down' ).first().click();
		await expectHeldUntil(
			world,
			tab,
			'you have used this page since it was loaded or saved',
			() => tab.page.locator( '#save_menu_footer' ).press( 'Enter' )
		);
		expect(
			await tab.page.locator( '#menu-to-edit .menu-item-title' ).allTextContents()
		).toEqual( [ 'Two', 'One' ] );
	} );

	test( 'the classic editor holds the reload', async () => {
		const id = await world.site.createPost( '', { post_type: 'page' } );
		const tab = await open( world, `/wp-admin/post.php?post=${ id }&action=edit` );
		const body = tab.page.frameLocator( '#content_ifr' ).locator( '#tinymce' );
		await body.click();
		await tab.page.keyboard.type( 'Classic' );
		await expectHeldUntil( world, tab, TYPED, () => tab.page.locator( '#publish' ).click() );
		await eventually( () => body.textContent() ).toBe( 'Classic' );
	} );
}
