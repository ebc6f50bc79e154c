/** Cuts long work into slices, between which the page handles input, paints and applies updates. */
import { isBackgroundWorkHeld } from '../../shared/background-work';
import { delay } from '../../shared/waiting';
import { openUpdate } from '../../swap/update/update';

const SLICE_MS = 4;
/** A real pause, because the editor renders the blocks that are not selected only when it is idle. */
const PAUSE_MS = 4;
/** The editor's time to render an update. */
export const AFTER_UPDATE_MS = 200;

let sliceEnd = 0;

/** A hidden page's timers fire once a second at most, and its messages at once. */
const nextMessage = () =>
	new Promise( ( resolve ) => {
		const { port1, port2 } = new MessageChannel();
		port1.onmessage = () => resolve( port1.close() );
		port2.postMessage( 0 );
	} );

/** Await this before each small step. */
export async function pace(): Promise< void > {
	if ( performance.now() > sliceEnd ) {
		await ( document.hidden ? nextMessage() : delay( PAUSE_MS ) );
		while ( openUpdate() || isBackgroundWorkHeld() ) {
			await delay( AFTER_UPDATE_MS );
		}
		sliceEnd = performance.now() + SLICE_MS;
	}
}
