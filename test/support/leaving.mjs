// The user follows a link while a request is under way, and then stays after all.

/** The site takes this long to answer the link, with no content. */
const SLOW_MS = 1000;
const isLink = ( { pathname } ) => pathname === '/slow-link';

/**
 * Calls `save`, follows the link once the page makes a request that `isTarget`, and resolves when the
 * navigation has ended. WebKit fails that request, and any that comes meanwhile. In another browser
 * this does it.
 */
export async function leaveAndStay( page, isTarget, save ) {
	const cutOff = ( route ) => process.env.TEST_BROWSER === 'webkit' || route.abort();
	let onTarget, onLink;
	const target = new Promise( ( resolve ) => ( onTarget = resolve ) );
	const link = new Promise( ( resolve ) => ( onLink = resolve ) );
	const held = [];
	let hold = ( route ) => onTarget( held.push( route ) );
	const isAny = () => true;
	await page.route( isAny, ( route ) => {
		const url = new URL( route.request().url() );
		if ( isLink( url ) ) {
			return onLink( route );
		}
		return isTarget( url, route.request().resourceType() ) ? hold( route ) : route.continue();
	} );

	await save();
	await target;
	await page.evaluate( () => void setTimeout( () => location.assign( '/slow-link' ) ) );
	const navigation = await link;
	hold = cutOff;
	held.forEach( cutOff );
	await new Promise( ( resolve ) => setTimeout( resolve, SLOW_MS ) );
	hold = ( route ) => route.continue();
	await navigation.fulfill( { status: 204 } );
	await page.unroute( isAny );
}
