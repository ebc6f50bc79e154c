/** Decides whether a reload would lose unsaved work, on any screen. */
import { isUploading } from '../../platform/wordpress/internals';
import { hasUnsavedCustomizations } from '../../platform/wordpress/screen';
import { findLoss } from './losses';
import { isSending } from './requests';
import { hasTouches, hasUnsavedInput } from './touches';
import { canCarryEdits, hasEdits, isSavingEdits } from './unsaved-edits';

function findUnsavedWork(): string | undefined {
	const loss = findLoss();
	if ( loss ) {
		return `saving in the editor would drop ${ loss }`;
	}
	if ( hasUnsavedInput() ) {
		return 'a field has unsaved input';
	}
	if ( isSending() || isSavingEdits() || isUploading() ) {
		return 'a save or an upload is under way';
	}
	if ( hasUnsavedCustomizations() || ( hasEdits() && ! canCarryEdits() ) ) {
		return 'this page has unsaved changes';
	}
	return hasTouches() ? 'you have used this page since it was loaded or saved' : undefined;
}

/** @return Why a reload has to wait, as a clause that follows "because", or undefined if it need not. */
export function findWorkAtRisk(): string | undefined {
	try {
		return findUnsavedWork();
	} catch ( error ) {
		return `the check for unsaved work failed (${ String( error ) })`;
	}
}
