/** One answer of the server for this page, and how answers are compared in spite of their noise. */
import type { Pair } from '../../shared/align';
import { parseHtml } from '../../shared/html';
import { adoptNoise, alignTokens, tokenize } from '../../shared/noise';
import { fetchOwnPage, navigationEntry } from '../../platform/wordpress/own-page';

export interface Sample {
	/** The markup as the browser serializes it, which is how the live page can be read too. */
	html: string;
	tokens: string[];
	/** The indexes of the tokens that differ between loads. It is unknown until there were two. */
	noise?: Set< number >;
	/** Its noisy tokens have the values that the live page has. */
	hasPageValues?: boolean;
	/** The length of the response, in bytes. */
	size: number;
	/** The address after any redirects. */
	url: string;
	/** It is known to come from a page cache. */
	isCached: boolean;
}

/** A parser that runs no scripts reads the content of this element as markup, unlike the page's. */
const OWN_SCRIPTS =
	'script[data-block-refresh], script[src*="/block-refresh"][src*="/runtime.js?"]';
const NOSCRIPT = /(<noscript\b[^>]*>)[^]*?(?=<\/noscript>)/gi;

export async function takeSample( address: string ): Promise< Sample > {
	const fetched = await fetchOwnPage( address );
	const source = fetched.html.replace( NOSCRIPT, '$1' );
	const page = source === fetched.html ? fetched.document : parseHtml( source );
	// A Content Security Policy has a new one for each response, and the browser hides it.
	page.querySelectorAll( '[nonce]' ).forEach( ( it ) => it.setAttribute( 'nonce', '' ) );
	// The site prints these only while their dev server runs, which is no change to the page.
	page.querySelectorAll( OWN_SCRIPTS ).forEach( ( it ) => it.remove() );
	const html = page.documentElement.outerHTML;
	const size = new TextEncoder().encode( fetched.html ).length;
	return { html, tokens: tokenize( html ), size, url: fetched.url, isCached: fetched.isCached };
}

/** The first sample may come from a cache, as the page did. After a save, such an answer says nothing. */
export async function takeFreshSample( address: string ): Promise< Sample > {
	const sample = await takeSample( address );
	if ( sample.isCached ) {
		throw new Error(
			'A page cache answers in place of PHP. Turn it off, or have it pass on the requests of logged-in users.'
		);
	}
	return sample;
}

export const toDocument = ( { html }: Sample ): Document =>
	parseHtml( ( document.doctype ? '<!doctype html>' : '' ) + html );

function withValues( sample: Sample, source: string[], slots: Pair[] ): Sample {
	const tokens = adoptNoise( sample.tokens, source, slots );
	return { ...sample, tokens, html: tokens.join( '' ) };
}

/**
 * Shares what is known about noise between two samples, and gives both the values of the page as it
 * was loaded. Whatever still differs between them is a change.
 *
 * @param loaded The page's markup from when it had been parsed.
 */
export function cancelNoise( shown: Sample, fresh: Sample, loaded: string ): [ Sample, Sample ] {
	const known = fresh.noise ?? shown.noise;
	if ( ! known?.size ) {
		return [ shown, { ...fresh, noise: known, hasPageValues: !! known } ];
	}
	// The new code's own evidence comes first: a value that used to be random may no longer be.
	const slots = alignTokens( fresh.tokens, shown.tokens ).filter( ( [ i, j ] ) =>
		known.has( fresh.noise ? i : j )
	);
	const inShown = new Set( slots.map( ( [ , j ] ) => j ) );
	const before = withLoadedValues( shown, inShown, loaded );
	const noise = fresh.noise ?? new Set( slots.map( ( [ i ] ) => i ) );
	return [ before, { ...withValues( fresh, before.tokens, slots ), noise, hasPageValues: true } ];
}

/** The first sample is not the response that the page was made from, so its random ids differ. */
function withLoadedValues( sample: Sample, noise: Set< number >, loaded: string ): Sample {
	if ( sample.hasPageValues ) {
		return sample;
	}
	const source = tokenize( loaded );
	const slots = alignTokens( sample.tokens, source ).filter( ( [ i ] ) => noise.has( i ) );
	return withValues( sample, source, slots );
}

/**
 * Whether there is evidence that the page was made from the same code as this sample: its response
 * was as long, and it had all of the sample's words. Scripts may have added more.
 */
export function matchesLoadedPage( sample: Sample, loaded: string ): boolean {
	const words = sample.tokens.filter( ( token ) => /\w/.test( token ) );
	const found = tokenize( loaded ).reduce(
		( count, it ) => count + Number( it === words[ count ] ),
		0
	);
	return sample.size === navigationEntry()?.decodedBodySize && found === words.length;
}
