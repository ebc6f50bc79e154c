import fs from 'node:fs';
import { vi } from 'vitest';
import { openTab, PATIENCE, startCommand } from '../../support/index.mjs';

export const runInit = ( project, ...flags ) =>
	project.run( [ ...startCommand( project ).slice( 0, -1 ), 'init', ...flags ] );

export const append = ( project, file, text ) => fs.appendFileSync( project.path( file ), text );

/** The tests restyle by custom properties, which any element can be asked for. */
export const valueOf = ( locator, name ) => () =>
	locator
		.evaluate(
			( element, it ) => getComputedStyle( element ).getPropertyValue( it ).trim(),
			name
		)
		.catch( () => 'loading' );

/** Opens a page, and waits until it has fetched itself to have something to compare with. */
export async function openConnected( browser, url ) {
	const tab = await openTab( browser );
	let samples = 0;
	tab.page.on( 'requestfinished', ( request ) => {
		samples += Number( request.resourceType() === 'fetch' && request.url() === tab.page.url() );
	} );
	tab.page.on( 'domcontentloaded', () => ( samples = 0 ) );
	const connected = {
		...tab,
		root: tab.page.locator( 'html' ),
		text: () => tab.page.locator( 'body' ).textContent(),
		samples: () => samples,
	};
	await tab.visit( url );
	await vi.waitUntil( connected.samples, PATIENCE );
	return connected;
}
