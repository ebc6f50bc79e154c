// Tells when a page has finished what a save set off, so that a test can look for late damage
// without sleeping.

/**
 * Timers that are longer than this are polls and time-outs, and are not waited for. WordPress polls
 * the pointer and its autosave. Our runtime waits two seconds at most within an update.
 */
const LONGEST_DELAY_MS = { wordpress: 50, other: 2500 };

/** The time that a page is given to read the body of a response. */
const BODY_MS = 250;

/** A project that polls never finishes, so the wait ends after this long in any case. */
const LONGEST_WAIT_MS = 5000;

/** Runs in the page before its own scripts, and keeps the ids of the timers that have yet to fire. */
function trackTimers( longest ) {
	const { setTimeout, clearTimeout } = window;
	const pending = ( window.pendingTestTimers = new Set() );
	const isCalledByWordPress = () =>
		/\/wp-(admin|includes)\//.test( new Error().stack.match( /https?:\S+/ ) );
	window.setTimeout = ( callback, delay, ...args ) => {
		const isLong =
			delay > longest.other || ( delay > longest.wordpress && isCalledByWordPress() );
		if ( isLong || typeof callback !== 'function' ) {
			return setTimeout( callback, delay, ...args );
		}
		const id = setTimeout( () => {
			pending.delete( id );
			callback.apply( window, args );
		}, delay );
		pending.add( id );
		return id;
	};
	window.clearTimeout = ( id ) => {
		pending.delete( id );
		clearTimeout( id );
	};
}

/** Lets two frames be drawn, since React and WordPress put work off until the next one. */
async function countTimers() {
	await new Promise( requestAnimationFrame );
	await new Promise( requestAnimationFrame );
	return window.pendingTestTimers.size;
}

/** Call this before the page loads. */
export async function trackPendingWork( page ) {
	const requests = new Set();
	// The canvas loads from a `blob:` address, whose request is never reported as finished.
	page.on(
		'request',
		( request ) => request.url().startsWith( 'http' ) && requests.add( request )
	);
	page.on( 'requestfinished', ( request ) => requests.delete( request ) );
	page.on( 'requestfailed', ( request ) => requests.delete( request ) );
	// A request whose body nobody reads, such as an error's, never finishes.
	page.on( 'response', ( response ) =>
		setTimeout( () => requests.delete( response.request() ), BODY_MS ).unref()
	);
	await page.addInitScript( trackTimers, LONGEST_DELAY_MS );

	return {
		/** Leaves the timers and requests that have begun so far out of `settle`. */
		async ignorePendingWork() {
			requests.clear();
			await page.evaluate( () => window.pendingTestTimers.clear() );
		},
		/** Waits until the page has no timer about to fire and no request under way. */
		async settle() {
			const deadline = Date.now() + LONGEST_WAIT_MS;
			let isBusy = true;
			while ( isBusy && Date.now() < deadline ) {
				// An answer that arrives during the frames may start more work after them.
				const wasFetching = requests.size > 0;
				const timers = await page.evaluate( countTimers );
				isBusy = wasFetching || timers > 0 || requests.size > 0;
			}
		},
	};
}
