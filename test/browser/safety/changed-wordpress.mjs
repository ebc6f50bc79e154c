// A WordPress whose internals have changed: the page says so, and no work is lost.
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { openTab } from '../../support/index.mjs';
import { phpValue } from '../../support/wordpress/site.mjs';
import { expectHeldUntil, notesOf, screenshot } from './page.mjs';

/** These are renamed in the page and in WordPress's scripts, so that the editor itself still works. */
const RENAMES = [
	[ '__experimentalGetDirtyEntityRecords', 'getDirtyEntityRecords' ],
	[ 'createPreloadingMiddleware', 'createPreloader' ],
	[ "registerBlockStyle( '", "registerBlockStyle('" ],
];
const SCRIPTS = [ 'api-fetch', 'core-data', 'editor', 'edit-post' ];

/** Has the site serve edited copies of those scripts, and edit its pages, until the test ends. */
function renameInternals( site ) {
	const inPage = Object.fromEntries( RENAMES );
	for ( const name of SCRIPTS ) {
		const file = path.join( site.dir, 'wp-includes', 'js', 'dist', name );
		const code = fs.readFileSync( `${ file }.js`, 'utf8' );
		const renamed = RENAMES.reduce( ( sum, names ) => sum.replaceAll( ...names ), code );
		fs.writeFileSync( `${ file }.renamed.js`, renamed );
		inPage[ `/dist/${ name }.js` ] = `/dist/${ name }.renamed.js`;
	}
	const plugin = path.join( site.dir, 'wp-content', 'mu-plugins', 'rename.php' );
	fs.writeFileSync(
		plugin,
		`<?php ob_start( fn( $html ) => strtr( $html, ${ phpValue( inPage ) } ) );`
	);
	onTestFinished( () => fs.rmSync( plugin ) );
}

export function changedWordPress( world ) {
	test( 'a WordPress that has renamed its internals is named, and a reload waits for a save', async () => {
		const tab = world.track( await openTab( world.browser ) );
		const { page } = tab;
		renameInternals( world.site );
		const id = await world.site.createPost( 'Text' );
		await tab.visit( `${ world.site.url }/wp-admin/post.php?post=${ id }&action=edit` );
		await eventually( notesOf( tab ) ).toEqual( [
			expect.stringContaining(
				'cannot find the selector __experimentalGetDirtyEntityRecords of the store core, ' +
					'the block styles that PHP prints, the preloaded REST responses that PHP prints.'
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
	} );
}
