/** Decides whether a reload would lose unsaved work, on any screen. */
import {
	canListDirtyEntities,
	dirtyEntities,
	isUploading,
	withoutEntityEdits,
} from '../wordpress/internals';
import { isSending, unwatched } from './requests';
import { hasTypedFields } from './typed-fields';
import { canCarryEdits, isSavingEdits } from './unsaved-edits';

/**
 * Whether any script would make the browser ask "Leave site?". Browsers have no way to find that
 * out, so this dispatches a `beforeunload` event of its own.
 */
function objectsToLeaving(): boolean {
	let objects = false;
	const event = new Event( 'beforeunload', { cancelable: true } );
	// A listener may object by setting `returnValue`, which has no effect on a synthetic event.
	Object.defineProperty( event, 'returnValue', {
		get: () => '',
		set: ( value ) => ( objects ||= value !== undefined && value !== null ),
	} );
	// The `onbeforeunload` handler may object by returning a message, so it is called directly.
	const handler = window.onbeforeunload;
	window.onbeforeunload = null;
	// A beacon tells the server that the user has left. The post editor releases its post lock with one.
	const { sendBeacon } = navigator;
	navigator.sendBeacon = () => true;
	try {
		window.dispatchEvent( event );
		event.returnValue = handler?.call( window, event as BeforeUnloadEvent );
	} catch {
		return true;
	} finally {
		window.onbeforeunload = handler;
		navigator.sendBeacon = sendBeacon;
	}
	return objects || event.defaultPrevented;
}

function hasUnsavedChanges(): boolean {
	if ( ! canListDirtyEntities() ) {
		return unwatched( objectsToLeaving );
	}
	// The editor would object because of edits that are restored after the reload. They are hidden
	// from it, so that only an objection for some other reason counts.
	return (
		( dirtyEntities().length > 0 && ! canCarryEdits() ) ||
		unwatched( () => withoutEntityEdits( objectsToLeaving ) )
	);
}

function findUnsavedWork(): string | undefined {
	if ( hasTypedFields() ) {
		return 'a field has unsaved input';
	}
	if ( isSending() || isSavingEdits() || isUploading() ) {
		return 'a save or an upload is under way';
	}
	return hasUnsavedChanges() ? 'this page has unsaved changes' : undefined;
}

/** @return Why a reload has to wait, as a clause that follows "because", or undefined if it need not. */
export function findWorkAtRisk(): string | undefined {
	try {
		return findUnsavedWork();
	} catch ( error ) {
		return `the check for unsaved work failed (${ String( error ) })`;
	}
}
