/**
 * Fetches any page of the site and finds the fatal PHP error in it, if there is one. It needs none
 * of WordPress's scripts, so it works on the front end as well as in an editor.
 */
import { isCacheHit } from '../../../src/shared/page-cache';
import { despiteLeaving, whole } from '../../shared/leaving';
import { parseHtml } from '../../shared/html';

/** PHP stopped with a fatal error. The message names the file and the line, if PHP shows them. */
export class PhpError extends Error {}

export interface FetchedPage {
	document: Document;
	/** The response's text. */
	html: string;
	status: number;
	/** The page's address after any redirects. */
	url: string;
	/** False if the markup breaks off, or if `wp_die()` ended the request. */
	isComplete: boolean;
	/** It is known to come from a page cache. False does not prove that PHP has run. */
	isCached: boolean;
}

const FATAL = /\b((?:Fatal|Parse) error):\s+([^\n]*)[^]*? in (\S[^\n]*?) on line (\d+)/;
const HIDDEN =
	'PHP stopped with a fatal error. To see its message here, turn WP_DEBUG and WP_DEBUG_DISPLAY on.';
/** What `wp_die()` prints. WordPress's handler for fatal errors calls it too. */
const DIE_PAGE = /<body id="error-page">|<div class="wp-die-message">/;

/** Reads PHP's error out of the body of a response that is known to have failed. */
export function findPhpError( status: number, html: string ): PhpError | undefined {
	const start = html.search( /\b(Fatal|Parse) error(<\/b>)?:/ );
	const text = start < 0 ? '' : parseHtml( `<p>${ html.slice( start ) }` ).body.textContent;
	const [ , kind, summary, file, line ] = FATAL.exec( text ) ?? [];
	if ( ! kind ) {
		return status === 500 ? new PhpError( HIDDEN ) : undefined;
	}
	const message = summary.split( ` in ${ file }` )[ 0 ];
	return new PhpError( `${ kind }: ${ message } in ${ file } on line ${ line }` );
}

/**
 * Fetches a page with the user's cookies, bypassing the browser's cache.
 *
 * @throws {PhpError} If PHP stopped while it rendered the page.
 */
export async function fetchPage( address: string | URL ): Promise< FetchedPage > {
	const request = 1 + Math.floor( Math.random() * 1e8 );
	const headers = { 'X-Block-Refresh': String( request ) };
	const response = await despiteLeaving( () =>
		window.fetch( address, { cache: 'no-store', headers } ).then( whole )
	);
	const { status, url } = response;
	const html = await response.text();
	const isComplete = status < 500 && html.includes( '</html>' ) && ! DIE_PAGE.test( html );
	// A post may quote an error message, so a complete page is not searched for one.
	const error = isComplete ? undefined : findPhpError( status, html );
	if ( error ) {
		throw error;
	}
	const document = parseHtml( html );
	// Where `connect.php` runs, it prints the number of the request that it has answered.
	const echo = document.querySelector< HTMLElement >(
		'script[data-block-refresh][data-request]'
	);
	const isCached = echo
		? Number( echo.dataset.request ) !== request
		: isCacheHit( response.headers );
	return { document, html, status, url, isComplete, isCached };
}
