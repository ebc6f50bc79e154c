// How the pages and the commands get past a page cache, and notice one that they have not got past.

/**
 * Page caches pass on any request with a cookie whose name is like a logged-in user's. WordPress reads
 * only the one that ends with the hash of its own address, so this one logs nobody in.
 */
export const BYPASS_COOKIE = `wordpress_logged_in_${ '0'.repeat( 32 ) }`;

/** Whether a cache says that it has answered, as in `X-Cache: HIT`. Many say nothing. */
export function isCacheHit( headers: Headers ): boolean {
	let isHit = Number( headers.get( 'Age' ) ) > 0;
	headers.forEach( ( value, name ) => {
		isHit ||= /cache(-status)?$/.test( name ) && /\b(hit|stale)\b/i.test( value );
	} );
	return isHit;
}
