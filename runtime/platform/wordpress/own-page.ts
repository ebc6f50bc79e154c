/** Asks WordPress for the page that is open, without repeating anything that loading it did. */
import { thePage } from '../../shared/page';
import { fetchPage, type FetchedPage } from './fetch-page';

declare module '../../shared/page' {
	interface Page {
		/** A theme may leave `</html>` out, so its absence means an error only if the page has had one. */
		hasBeenComplete: boolean;
	}
}

/** An address that shows this page. Fetching `post-new.php` would create another draft. */
export function ownAddress(): string {
	const url = new URL( location.href );
	url.hash = '';
	const postId = document.querySelector< HTMLInputElement >( '#post_ID' )?.value;
	return postId && url.pathname.endsWith( '/post-new.php' )
		? new URL( `post.php?post=${ postId }&action=edit`, url ).href
		: url.href;
}

export const navigationEntry = () =>
	performance.getEntriesByType?.( 'navigation' )[ 0 ] as PerformanceNavigationTiming | undefined;

/**
 * Fetches the page, if it can be shown.
 *
 * @throws {Error} With a sentence that says what is wrong with the server's answer.
 */
export async function fetchOwnPage( address: string ): Promise< FetchedPage > {
	const page = await fetchPage( address ).catch( ( error ) => {
		throw error instanceof TypeError ? new Error( 'The site does not answer.' ) : error;
	} );
	const { status, isComplete } = page;
	const refusal = page.document.querySelector( '.wp-die-message' )?.textContent.trim();
	if ( refusal && ! isComplete ) {
		throw new Error( `WordPress stopped with the message: ${ refusal.slice( 0, 300 ) }` );
	}
	// The open page may be the theme's 404 template. Safari does not tell its status.
	if ( status >= 400 && status !== ( navigationEntry()?.responseStatus || 404 ) ) {
		throw new Error( `The site answered with status ${ status }.` );
	}
	const shouldBeComplete = thePage().hasBeenComplete || document.body?.matches( '.wp-admin' );
	if ( ! page.html.trim() || ( shouldBeComplete && ! isComplete ) ) {
		throw new Error(
			'The page breaks off before its end. If PHP has stopped, WP_DEBUG and WP_DEBUG_DISPLAY will show why.'
		);
	}
	thePage().hasBeenComplete ||= isComplete;
	return page;
}
