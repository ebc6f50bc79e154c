/**
 * WebKit fails every request of a page from the moment that a navigation begins, and that page runs on
 * until the next one arrives. Such a failure says nothing about the site, and the navigation may yet
 * be stopped, or turn out to be a download. So the request is made again.
 */
import { thePage } from './page';
import { delay } from './waiting';

declare module './page' {
	interface Page {
		/** When a navigation last began, by `performance.now()`. */
		leavingSince: number;
	}
}

/**
 * Browsers have no event for a stopped navigation. If the page is still open this long after one
 * began, the user has probably stopped it.
 */
export const STOPPED_AFTER_MS = 15_000;
const PAUSE_MS = 500;

function note( event: Event ): void {
	// A page that comes back from the back-forward cache may hear of its failed requests only then.
	const isLoad = event.type === 'pageshow' && ! ( event as PageTransitionEvent ).persisted;
	if ( event.isTrusted && ! isLoad ) {
		thePage().leavingSince = performance.now();
	}
}

export function watchLeaving(): void {
	window.addEventListener( 'beforeunload', note, { capture: true } );
	window.addEventListener( 'pageshow', note );
}

export const mayBeLeaving = (): boolean =>
	performance.now() - ( thePage().leavingSince ?? -Infinity ) < STOPPED_AFTER_MS;

/** Call it when a request has failed. If that is worth another try, it resolves to true after a pause. */
export const wasCutOff = async (): Promise< boolean > =>
	mayBeLeaving() && delay( PAUSE_MS ).then( () => true );

/** @param attempt Makes a request that is safe to repeat. It may reject with the site's answer. */
export async function despiteLeaving< Value >( attempt: () => Promise< Value > ): Promise< Value > {
	for (;;) {
		try {
			return await attempt();
		} catch ( error ) {
			if ( ! mayBeLeaving() || error instanceof Response ) {
				throw error;
			}
			await delay( PAUSE_MS );
		}
	}
}

/** The body may be cut off too, so this resolves only once all of that has come. */
export async function whole( response: Response ): Promise< Response > {
	await response.clone().arrayBuffer();
	return response;
}

/** The runtime's `fetch`. */
export const request = ( url: string | URL, options?: RequestInit ): Promise< Response > =>
	despiteLeaving( () => window.fetch( url, options ).then( whole ) );
