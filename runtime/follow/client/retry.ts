/**
 * Decides when a page tries to reconnect to its dev server. It soon stops, because a development
 * build may have been deployed by mistake, and the page may be a visitor's.
 */
import { hideNote, showNote } from '../../developer/notices/note';
import { thePage } from '../../shared/page';
import { findFrameMaker } from '../../platform/wordpress/screen';

declare module '../../shared/page' {
	interface Page {
		/** Gives each run of `retry` a note of its own. */
		retries: number;
	}
}

/**
 * The pause before each attempt, in seconds. After the last one, the page tries again only when it
 * gets the focus.
 */
const PAUSES = [ 1, 3, 6, 12, 30 ];

/** Resolves after `seconds`, or as soon as the user comes back to this tab. */
function untilFocusOr( seconds?: number ): Promise< void > {
	return new Promise( ( resolve ) => {
		const listening = new AbortController();
		const timer = seconds && setTimeout( finish, seconds * 1000 );
		// If the caret is in the canvas, the focus returns to that frame and this window gets no
		// `focus` event.
		let hadFocus = document.hasFocus();
		const watcher = setInterval( () => {
			if ( ! hadFocus && document.hasFocus() ) {
				finish();
			}
			hadFocus = document.hasFocus();
		}, 250 );

		function finish() {
			listening.abort();
			clearTimeout( timer );
			clearInterval( watcher );
			resolve();
		}
		const { signal } = listening;
		window.addEventListener( 'focus', finish, { signal } );
		document.addEventListener( 'visibilitychange', () => document.hidden || finish(), {
			signal,
		} );
	} );
}

/**
 * Calls `attempt` until it succeeds.
 *
 * @param wasConnected The page has been connected before, so it is a developer's. It shows a note
 * when the attempts have run out, and starts them over when it gets the focus.
 */
export async function retry( attempt: () => Promise< boolean >, wasConnected: boolean ) {
	const page = thePage();
	page.retries = ( page.retries ?? 0 ) + 1;
	const note = `server ${ page.retries }`;
	// A page that has never connected has already made its first attempt.
	for ( let index = wasConnected ? 0 : 1; ; index++ ) {
		const hasRunOut = index >= PAUSES.length;
		if ( hasRunOut && wasConnected && ! findFrameMaker() ) {
			const text =
				'The dev server has stopped. This page will try to reconnect when you switch back to it.';
			showNote( note, { text, isWarning: true } );
			index = -1;
		}
		await untilFocusOr( PAUSES[ index ] );
		hideNote( note );
		if ( await attempt() ) {
			return;
		}
	}
}
