import path from 'node:path';
import { expect } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { openTab } from '../../support/index.mjs';
import { trackPendingWork } from '../../support/pending-work.mjs';

/** Opens a page that is no editor. */
export async function open( world, url ) {
	const tab = world.track( await openTab( world.browser ) );
	Object.assign( tab, await trackPendingWork( tab.page ) );
	await tab.visit( world.site.url + url );
	return tab;
}

/** The texts of our notes on the page. */
export const notesOf = ( tab ) => () =>
	tab.page.locator( 'block-refresh-notes span' ).allTextContents();

/** The version of `src/everywhere.js` that the page runs, or null while it is loading. */
export const versionOf = ( tab ) => () =>
	tab.page.evaluate( () => window.version ).catch( () => null );

/** With `SCREENSHOTS=folder`, keeps a picture of the page. */
export async function screenshot( tab, name ) {
	if ( process.env.SCREENSHOTS ) {
		await tab.page.screenshot( {
			path: path.join( process.env.SCREENSHOTS, `${ name }.png` ),
		} );
	}
}

/** Makes an edit that needs a reload, sees it held, calls `save`, and sees the reload go ahead. */
export async function expectHeldUntil( world, tab, risk, save ) {
	const reloads = tab.reloads();
	const from = world.server.output().length;
	const version = world.forceReload();
	const text = `Waiting to reload, because ${ risk }: src/everywhere.js asks for it`;
	await eventually( notesOf( tab ) ).toContainEqual( expect.stringContaining( text ) );
	await world.server.waitFor( new RegExp( text.replace( /[()]/g, '\\$&' ) ), { from } );
	expect( tab.reloads() ).toBe( reloads );
	await save();
	await eventually( versionOf( tab ) ).toBe( version );
}
