// `localStorage.debug = 'wp-block-refresh'` in the browser's console logs what the page decides, and
// why. It takes effect at once, and outlasts reloads.
const NAME = 'wp-block-refresh';

type Topic = 'socket' | 'update' | 'server' | 'reload';

function isDebugging(): boolean {
	try {
		return !! localStorage.getItem( 'debug' )?.includes( NAME );
	} catch {
		// Storage is blocked, as it is in a sandboxed frame.
		return false;
	}
}

export function debug( topic: Topic, text: string ): void {
	if ( isDebugging() ) {
		console.info(
			`${ new Date().toISOString().slice( 11, 23 ) } ${ NAME }:${ topic } ${ text }`
		);
	}
}
