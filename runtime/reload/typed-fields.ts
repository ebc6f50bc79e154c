/** Knows which form fields hold something that the user entered and that is stored nowhere. */
import { allDocuments, onFrameLoad } from '../shared/frames';
import { entityRecords } from '../wordpress/internals';
import { BLOCK_TEXT, isEditor, META_BOXES } from '../wordpress/screen';
import { onSent } from './requests';
import { wasSent, type Field, type SentValue } from './sent-values';

/** A search is not work, and the text of blocks belongs to the post. */
const IGNORED = `[type=search], [role=search] *, [role=combobox], ${ BLOCK_TEXT }`;

/** What each field held before it was changed, or when it was last saved. */
const savedValues = new WeakMap< Field, string >();
const changedFields = new Set< Field >();

function valueOf( field: Field ): string {
	if ( field.type === 'checkbox' || field.type === 'radio' ) {
		return String( field.checked );
	}
	return field.selectedOptions
		? [ ...field.selectedOptions ].map( ( { value } ) => value ).join()
		: ( field.value ?? field.innerText ?? '' );
}

function markSaved( field: Field ): void {
	savedValues.set( field, valueOf( field ) );
	changedFields.delete( field );
}

const forgetSent = ( sent: SentValue[] ) =>
	[ ...changedFields ].filter( ( field ) => wasSent( field, sent ) ).forEach( markSaved );

const fieldOf = ( event: Event ) => event.composedPath()[ 0 ] as Field;

function beforeInput( event: Event ): void {
	const field = fieldOf( event );
	const isField = field.isContentEditable || 'value' in field;
	if ( isField && ! changedFields.has( field ) && ! field.matches( IGNORED ) ) {
		markSaved( field );
	}
}

function onInput( event: Event ): void {
	const field = fieldOf( event );
	if ( ! field.matches || field.matches( IGNORED ) ) {
		return;
	}
	changedFields.add( field );
	onSent( forgetSent );

	// A field of the editor that edits the post, or another record, is carried over with that.
	// Meta boxes are sent apart from the post, whatever else their scripts do with them.
	if ( isEditor() && ! field.closest( META_BOXES ) ) {
		const records = entityRecords();
		setTimeout( () => entityRecords() !== records && markSaved( field ) );
	}
}

export function watchTypedFields(): void {
	const listen = () => {
		for ( const each of allDocuments() ) {
			each.addEventListener( 'focusin', beforeInput, true );
			each.addEventListener( 'beforeinput', beforeInput, true );
			each.addEventListener( 'input', onInput, true );
		}
	};
	listen();
	onFrameLoad( listen );
	// TinyMCE writes its frame's document anew after that has loaded, which removes listeners.
	window.addEventListener( 'blur', listen );
}

/**
 * A field that has left the editor was a dialog's, which is done with. Elsewhere it may be on
 * another tab of a settings app, which still holds its value.
 */
export const hasTypedFields = (): boolean =>
	[ ...changedFields ].some(
		( field ) =>
			( field.isConnected || ! isEditor() ) && valueOf( field ) !== savedValues.get( field )
	);
