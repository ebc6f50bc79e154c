/** Reloads the page without losing the reason or the user's work. */
import { restoreUnsavedEdits, storeUnsavedEdits } from './unsaved-edits';
import { PREFIX } from '../notices/report';

const MESSAGE_KEY = 'wp-block-refresh/reload';

// Shared with other bundles that hold this file.
const SAFE_TO_LEAVE = Symbol.for( 'wp-block-refresh/safe-to-leave' );
const page = globalThis as { [ SAFE_TO_LEAVE ]?: boolean };

/** @param cause Continues a sentence that starts with the file. */
export function reloadPage( file: string, cause: string ): void {
	if ( page[ SAFE_TO_LEAVE ] ) {
		return;
	}
	const message = `${ PREFIX } Reloaded the page: ${ file } ${ cause }.`;
	console.warn( message );
	try {
		sessionStorage.setItem( MESSAGE_KEY, message );
		storeUnsavedEdits();
		page[ SAFE_TO_LEAVE ] = true;
	} catch {
		// Storage is full or blocked, so the editor's own prompt has to guard the content.
	}
	location.reload();
}

/** Call it before the editor mounts, so that our listener comes before the editor's prompt. */
export function resumeAfterReload(): void {
	window.addEventListener(
		'beforeunload',
		( event ) => page[ SAFE_TO_LEAVE ] && event.stopImmediatePropagation(),
		{ capture: true }
	);
	try {
		const message = sessionStorage.getItem( MESSAGE_KEY );
		sessionStorage.removeItem( MESSAGE_KEY );
		if ( message ) {
			console.warn( message );
		}
		restoreUnsavedEdits();
	} catch {
		// Storage is blocked, so nothing was stored either.
	}
}
