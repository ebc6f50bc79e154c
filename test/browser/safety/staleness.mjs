// A page is up to date, or it says that it is not.
import { expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { openPostEditor, openTab } from '../../support/index.mjs';
import { notesOf, versionOf } from './page.mjs';
import { themeJson } from './project.mjs';

export function staleness( world ) {
	test( 'the terminal says that no page is connected', async () => {
		world.bump( 'src/edit.js', 'Edit' );
		await world.server.waitFor(
			/\[block-refresh\] Built src\/edit\.js\. No page is connected/
		);
	} );

	test( 'a settings page follows its PHP, and a search is no reason to wait', async () => {
		const tab = world.track( await openTab( world.browser ) );
		await tab.visit( `${ world.site.url }/wp-admin/options-general.php?page=acme` );
		await tab.untilFollowing();
		await tab.page.locator( '#find' ).fill( 'word' );
		const text = world.bump( 'functions.php', 'Settings' );
		await tab.page.locator( '#acme', { hasText: text } ).waitFor();
		expect( await tab.page.locator( '#find' ).inputValue() ).toBe( 'word' );
		expect( tab.reloads() ).toBe( 0 );

		const version = world.forceReload();
		await eventually( versionOf( tab ) ).toBe( version );
		await eventually( notesOf( tab ) ).toEqual( [
			expect.stringMatching( /^Reloaded the page: src\/everywhere\.js asks for it/ ),
		] );
		expect( tab.reloads() ).toBe( 1 );
	} );

	test( 'in the editor: domReady, stores, dispatches, previews and what only PHP reads', async () => {
		const { bump, server, project } = world;
		const content = '<!-- wp:test/auto /--><!-- wp:test/callback /-->';
		const editor = world.track(
			await openPostEditor( world.browser, world.site, { content } )
		);
		const fromStore = ( selector ) => () =>
			editor.select( 'test/store', selector ).catch( () => null );
		const resolved = () =>
			editor.page.evaluate( () => wp.data.resolveSelect( 'test/store' ).getValue() );
		const filtered = () =>
			editor.page.evaluate( () => wp.hooks.applyFilters( 'test.handover' ) );

		// `domReady` callbacks run after the editor has registered its blocks, as in a build.
		expect(
			await editor.select( 'core/blocks', 'getBlockType', 'core/verse' )
		).toBeUndefined();

		// A store keeps what was changed since its resolver ran, unless that resolver is edited.
		expect( await resolved() ).toBe( 'Resolved 1' );
		await editor.dispatch( 'test/store', 'set', 'Changed' );
		const from = server.output().length;
		const label = bump( 'src/store.js', 'Label' );
		await eventually( fromStore( 'getLabel' ) ).toBe( label );
		expect( await resolved() ).toBe( 'Changed' );
		await server.waitFor(
			/\[block-refresh\] Swapped store test\/store \(src\/store\.js\) in \d+ ms\.\n/,
			{ from }
		);
		const value = bump( 'src/store.js', 'Resolved' );
		await eventually( resolved ).toBe( value );

		// The same dispatch is not made twice.
		const filter = bump( 'src/handover.js', 'Filter' );
		await eventually( filtered ).toBe( filter );
		expect( await fromStore( 'getItems' )() ).toEqual( [ 'Item 1' ] );

		// Blocks with no script.
		await editor.canvas.getByText( 'Render 1' ).waitFor();
		await editor.canvas.getByText( bump( 'blocks/auto/render.php', 'Render' ) ).waitFor();
		await editor.canvas.getByText( bump( 'functions.php', 'Callback' ) ).waitFor();

		const asText =
			( ...query ) =>
			async () =>
				JSON.stringify( await editor.select( ...query ) );
		const variation = bump( 'blocks/auto/variations.php', 'Variation' );
		await eventually( asText( 'core/blocks', 'getBlockVariations', 'test/auto' ) ).toContain(
			variation
		);
		project.write( { 'theme.json': themeJson( '#000002' ) } );
		await eventually( asText( 'core/block-editor', 'getSettings' ) ).toContain( '#000002' );
		expect( ( await notesOf( editor )() ).join() ).not.toContain( 'out of date' );
		expect( editor.reloads() ).toBe( 0 );

		// The time in a script's data differs on each load, but a number that looks like one is a change.
		bump( 'functions.php', 'Phone' );
		await eventually( () => editor.logged( /out of date/ ) ).toEqual( [
			expect.stringContaining(
				'functions.php changed the inline code of the script acme-data'
			),
		] );

		// Another dispatch cannot take the place of the first. The reload waits for working PHP.
		const functions = project.read( 'functions.php' );
		project.write( { 'functions.php': `${ functions } oops();` } );
		const item = bump( 'src/handover.js', 'Item' );
		await server.waitFor( /Waiting to reload, because the site would show an error/ );
		expect( editor.reloads() ).toBe( 0 );
		project.write( { 'functions.php': functions } );
		await eventually( fromStore( 'getItems' ) ).toEqual( [ item ] );
		await server.waitFor(
			/Reloaded the page: src\/handover\.js changes what it dispatches to test\/store \(add\)/
		);
		expect( editor.reloads() ).toBe( 1 );
	} );
}
