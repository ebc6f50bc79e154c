/** Has a page cache treat this browser as it treats a user who is logged in. */
import { BYPASS_COOKIE } from '../../../src/shared/page-cache';

const LIFETIME_SECONDS = 3600;

/** A sandboxed frame has no cookies, and throws when it is asked for them. */
const hasCookies = () => window.origin !== 'null';

export const bypassesPageCache = (): boolean =>
	hasCookies() && document.cookie.includes( BYPASS_COOKIE );

/** Unlike a parameter, a cookie changes no address that PHP prints, and also goes with a reload or a link. */
export function bypassPageCache(): void {
	if ( hasCookies() && ! document.body?.matches( '.logged-in, .wp-admin' ) ) {
		// Some caches keep pages for each value.
		document.cookie = `${ BYPASS_COOKIE }=${ Date.now() }; path=/; max-age=${ LIFETIME_SECONDS }`;
	}
}
