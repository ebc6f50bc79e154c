/**
 * What a filter gives in the page. It waits for the page's scripts, since an edit to a filter that
 * ran during the page load reloads the page.
 */
export const applyFilters = ( page, ...args ) =>
	page.evaluate( async ( given ) => {
		if ( document.readyState !== 'complete' ) {
			await new Promise( ( resolve ) => window.addEventListener( 'load', resolve ) );
		}
		return wp.hooks.applyFilters( ...given );
	}, args );
