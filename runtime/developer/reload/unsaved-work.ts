/** Decides whether a reload would lose unsaved work, on any screen. */
import { because, type Cause } from '../../../src/shared/causes';
import { isUploading } from '../../platform/wordpress/internals';
import { hasUnsavedCustomizations } from '../../platform/wordpress/screen';
import { findLoss } from './losses';
import { isSending } from './requests';
import { hasTouches, hasUnsavedInput } from './touches';
import { canCarryEdits, hasEdits, isSavingEdits } from './unsaved-edits';

function findUnsavedWork(): Cause | undefined {
	const loss = findLoss();
	if ( loss ) {
		return because( 'wouldDrop', loss );
	}
	if ( hasUnsavedInput() ) {
		return because( 'unsavedInput' );
	}
	if ( isSending() || isSavingEdits() || isUploading() ) {
		return because( 'saving' );
	}
	if ( hasUnsavedCustomizations() || ( hasEdits() && ! canCarryEdits() ) ) {
		return because( 'unsavedChanges' );
	}
	return hasTouches() ? because( 'touched' ) : undefined;
}

/** @return Why a reload has to wait, as a clause that follows "because", or undefined if it need not. */
export function findWorkAtRisk(): Cause | undefined {
	try {
		return findUnsavedWork();
	} catch ( error ) {
		return because( 'checkFailed', String( error ) );
	}
}
