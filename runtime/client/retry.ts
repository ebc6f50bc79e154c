/** How often a page looks for its dev server. The page may be a visitor's, if this build was deployed. */
import { hideNote, showNote } from '../notices/note';
import { onePerPage } from '../shared/one-per-page';
import { findFrameMaker } from '../wordpress/screen';

/** The pause before each try, in seconds. After the last, only the user's return prompts one. */
const PAUSES = [ 1, 3, 6, 12, 30 ];

/** Resolves after `seconds`, or as soon as the user comes back to this tab. */
function untilFocusOr( seconds?: number ): Promise< void > {
	return new Promise( ( resolve ) => {
		const listening = new AbortController();
		const timer = seconds && setTimeout( finish, seconds * 1000 );
		// With the caret in the canvas, the focus comes back to that frame and the page has no event.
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
 * @param wasConnected The page is a developer's, who is told when the tries have run out. Their
 *                     return starts the tries again, as the server may still be starting.
 */
export async function retry( attempt: () => Promise< boolean >, wasConnected: boolean ) {
	const note = `server ${ ++onePerPage( 'retries', () => ( { count: 0 } ) ).count }`;
	// A page that has never connected has had its first try.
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
