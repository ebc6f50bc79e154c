/** Decides whether a reload would cost the user anything, on any screen. */
import { dirtyEntities, isUploading, withoutEntityEdits } from '../wordpress/internals';
import { isSending, unwatched } from './requests';
import { hasTypedFields } from './typed-fields';
import { canCarryEdits, isSavingEdits } from './unsaved-edits';

/** Whether any script would have the browser ask "Leave site?". */
function objectsToLeaving(): boolean {
	let objects = false;
	const event = new Event( 'beforeunload', { cancelable: true } );
	// On an event that the browser did not make, a message in this property would have no effect.
	Object.defineProperty( event, 'returnValue', {
		get: () => '',
		set: ( value ) => ( objects ||= value !== undefined && value !== null ),
	} );
	// Nor would a message that this handler returns, so it is called apart.
	const handler = window.onbeforeunload;
	window.onbeforeunload = null;
	try {
		window.dispatchEvent( event );
		event.returnValue = handler?.call( window, event as BeforeUnloadEvent );
	} catch {
		return true;
	} finally {
		window.onbeforeunload = handler;
	}
	return objects || event.defaultPrevented;
}

/** @return What stands in the way of a reload, as a clause, or undefined if nothing does. */
export function findWorkAtRisk(): string | undefined {
	if ( hasTypedFields() ) {
		return 'a field has unsaved input';
	}
	if ( isSending() || isSavingEdits() || isUploading() ) {
		return 'a save or an upload is under way';
	}
	// The editor objects for the edits that we carry over, so the page is asked as if they were saved.
	const isAtRisk =
		( dirtyEntities().length > 0 && ! canCarryEdits() ) ||
		unwatched( () => withoutEntityEdits( objectsToLeaving ) );
	return isAtRisk ? 'this page has unsaved changes' : undefined;
}
