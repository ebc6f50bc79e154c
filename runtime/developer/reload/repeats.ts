/** Knows whether loading this page again could repeat an action. */
import { thePage } from '../../shared/page';
import { navigationEntry } from '../../platform/wordpress/own-page';
import { findUnknownPart } from '../../platform/wordpress/reading-addresses';

const KEY = 'wp-block-refresh/posted';
/** A navigation starts right after its form is submitted. */
const SUBMIT_MS = 2000;

interface Submission {
	time: number;
	/** Where the answer was shown, once a page has recognised itself as that. */
	address?: string;
}

/** Browsers do not tell a page which method requested it, so the page with the form leaves a mark. */
function detectPost(): boolean {
	const store = ( submission: Submission ) => {
		try {
			sessionStorage.setItem( KEY, JSON.stringify( submission ) );
		} catch {
			// Without storage the next page counts as the answer to a GET.
		}
	};
	// Unlike `submit`, this event also fires when a script submits the form.
	window.addEventListener(
		'formdata',
		( { target } ) =>
			/^post$/i.test( ( target as Element ).getAttribute( 'method' ) ?? '' ) &&
			store( { time: Date.now() } ),
		{ capture: true }
	);

	const entry = navigationEntry();
	let last: Submission | undefined;
	try {
		last = JSON.parse( sessionStorage.getItem( KEY ) ?? 'null' );
	} catch {
		return false;
	}
	if ( ! entry || ! last || entry.redirectCount ) {
		return false;
	}
	if ( last.address ) {
		return entry.type !== 'navigate' && last.address === entry.name;
	}
	const isAnswer =
		entry.type === 'navigate' && Math.abs( performance.timeOrigin - last.time ) < SUBMIT_MS;
	if ( isAnswer ) {
		store( { ...last, address: entry.name } );
	}
	return isAnswer;
}

declare module '../../shared/page' {
	interface Page {
		answersPost: boolean;
	}
}

/** The first call also starts to watch this page's forms. */
export const answersPost = (): boolean => ( thePage().answersPost ??= detectPost() );

/** @return What may make another request for this page act: a form, or a part of its address. */
export const findRepeatedAction = (): string | undefined =>
	answersPost() ? 'a submitted form' : findUnknownPart( location.href );

/** Reloads with a GET, also if the page is the answer to a POST that nobody saw being sent. */
export function reloadWithoutPosting(): void {
	try {
		sessionStorage.removeItem( KEY );
	} catch {
		// Then there is no mark either.
	}
	// Replacing a history entry drops the request's body from it.
	history.replaceState( history.state, '', location.href );
	location.reload();
}
