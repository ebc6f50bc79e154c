/** Keeps track of the form fields whose input has not been saved. */
import { allDocuments, onFrameLoad } from '../shared/frames';
import { entityRecords } from '../wordpress/internals';
import { BLOCK_TEXT, isEditor, META_BOXES } from '../wordpress/screen';
import { onSent } from './requests';
import { wasSent, type Field, type SentValue } from './sent-values';

/** Losing a search term does not matter, and the text of blocks is restored with the post. */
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

	// If the input has edited the post or another record, it is restored with that record after a
	// reload. That does not apply to meta boxes, which are saved by a request of their own.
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
	// TinyMCE rewrites its frame's document after the frame has loaded, which removes the
	// listeners.
	window.addEventListener( 'blur', listen );
}

/**
 * In the editor, a field that is no longer in the document belonged to a dialog that has been
 * closed, and is ignored. On other pages it may be on a hidden tab of a settings app, which still
 * has its value.
 */
export const hasTypedFields = (): boolean =>
	[ ...changedFields ].some(
		( field ) =>
			( field.isConnected || ! isEditor() ) && valueOf( field ) !== savedValues.get( field )
	);
