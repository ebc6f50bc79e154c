/**
 * Fetches any page of the site and finds the fatal PHP error in it, if there is one. It needs none
 * of WordPress's scripts, so it works on the front end as well as in an editor.
 */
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
	const response = await fetch( address, { cache: 'no-store' } );
	const { status, url } = response;
	const html = await response.text();
	const isComplete = status < 500 && html.includes( '</html>' ) && ! DIE_PAGE.test( html );
	// A post may quote an error message, so a complete page is not searched for one.
	const error = isComplete ? undefined : findPhpError( status, html );
	if ( error ) {
		throw error;
	}
	return { document: parseHtml( html ), html, status, url, isComplete };
}
