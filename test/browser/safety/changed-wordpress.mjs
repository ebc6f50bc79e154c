// A WordPress whose internals have changed: the page says so, and no work is lost.
import { expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { openTab } from '../../support/index.mjs';
import { expectHeldUntil, notesOf, screenshot } from './page.mjs';

/** Each renames something in all of WordPress's responses, so that the editor itself still works. */
const RENAMES = [
	[ '__experimentalGetDirtyEntityRecords', 'getDirtyEntityRecords' ],
	[ 'createPreloadingMiddleware', 'createPreloader' ],
	[ "registerBlockStyle( '", "registerBlockStyle('" ],
];
const AFFECTED = /post\.php|\/js\/dist\/(api-fetch|core-data|editor|edit-post)\.js/;

export function changedWordPress( world ) {
	test( 'a WordPress that has renamed its internals is named, and a reload waits for a save', async () => {
		const tab = world.track( await openTab( world.browser ) );
		const { page } = tab;
		// Playwright does not route a request that was redirected, as the one that logs in is.
		await tab.visit( `${ world.site.url }/wp-admin/options-general.php?page=acme` );
		await page.route( AFFECTED, async ( route ) => {
			const response = await route.fetch();
			const text = await response.text();
			const body = RENAMES.reduce( ( sum, names ) => sum.replaceAll( ...names ), text );
			await route.fulfill( { response, body } );
		} );
		const id = await world.site.createPost( 'Text' );
		await tab.visit( `${ world.site.url }/wp-admin/post.php?post=${ id }&action=edit` );
		await eventually( notesOf( tab ) ).toEqual( [
			expect.stringContaining(
				'cannot find the selector __experimentalGetDirtyEntityRecords of the store core, ' +
					'the block styles that PHP prints, the preloaded REST responses that PHP prints in'
			),
		] );
		await page.locator( '.editor-header' ).waitFor();
		await screenshot( tab, 'changed-wordpress' );

		world.bump( 'functions.php', 'Callback' );
		await eventually( notesOf( tab ) ).toContainEqual(
			expect.stringContaining( 'out of date: functions.php may have changed block styles' )
		);

		await page.evaluate( () =>
			wp.data.dispatch( 'core/editor' ).editPost( { title: 'Kept' } )
		);
		await expectHeldUntil( world, tab, 'this page has unsaved changes', () =>
			page.evaluate( () => void wp.data.dispatch( 'core/editor' ).savePost() )
		);
		expect( await world.site.php( `return get_the_title( ${ id } );` ) ).toBe( 'Kept' );
		await page.unrouteAll( { behavior: 'ignoreErrors' } );
	} );
}
