/**
 * Keeps track of what the user has done to the page and not saved. A choice may be held by a hidden
 * field or by a component's state, which no event announces, so this watches the user and not the page.
 */
import { NOTES_TAG } from '../notices/note';
import { allDocuments, onFrameLoad } from '../../shared/frames';
import { entityRecords } from '../../platform/wordpress/internals';
import {
	ADMIN_CHROME,
	BLOCK_TEXT,
	isAdmin,
	isEditor,
	META_BOXES,
	SIDEBAR,
} from '../../platform/wordpress/screen';
import {
	hasChangedValues,
	isRemembered,
	prepareToSaveValues,
	rememberValues,
	SEARCH,
} from './form-values';
import { onSending } from './requests';
import { followClick } from './save-buttons';

const EVENTS = [ 'pointerdown', 'click', 'keydown', 'input', 'drop', 'focusin', 'focusout' ];
const MOVES_FOCUS = /^(Tab|Shift|Control|Alt|Meta|Escape)$/;
const CHOICE = '[role=radio], [role=checkbox], [role=switch]';

interface Touch {
	isInput: boolean;
	isInMetaBox: boolean;
}

/** The latest touch of each element that may hold something unsaved. */
const touches = new Map< Element, Touch >();
const listeners = new Set< () => void >();

/** The element, and the frames that it is in, such as TinyMCE's. */
function withFrames( element: Element ): Element[] {
	const { ownerDocument } = element;
	const frame = ownerDocument !== document && ownerDocument.defaultView?.frameElement;
	return [ element, ...( frame ? withFrames( frame ) : [] ) ];
}

/** @return A function that marks these touches as saved, unless they have been repeated since. */
function prepareToSave( isSaved: ( element: Element, touch: Touch ) => boolean ): () => void {
	const saved = [ ...touches ].filter( ( entry ) => isSaved( ...entry ) );
	return () => {
		saved.forEach( ( [ it, touch ] ) => touches.get( it ) === touch && touches.delete( it ) );
		listeners.forEach( ( listener ) => listener() );
	};
}

function prepareToSavePart( part: Element ): () => void {
	const saveValues = prepareToSaveValues( part );
	// A button that has gone was in a dialog or a menu. A field may be on a tab that is saved apart.
	const saveTouches = prepareToSave( ( element, { isInput } ) =>
		element.isConnected
			? withFrames( element ).some( ( it ) => part.contains( it ) )
			: ! isInput
	);
	return () => {
		saveValues();
		saveTouches();
	};
}

/** The block editor saves all meta boxes with one request of its own. */
function followMetaBoxes( url: string, hasWorked: Promise< boolean > ): void {
	if ( url.includes( 'meta-box-loader' ) ) {
		const saveTouches = prepareToSave( ( _, { isInMetaBox } ) => isInMetaBox );
		void hasWorked.then( ( it ) => it && saveTouches() );
	}
}

/** In a block editor, input that edits the post or another record comes back with that record. */
function noteInEditor( target: Element, type: string ): void {
	const element = target.closest( CHOICE ) ?? target;
	const isInput = type === 'input' || ( type === 'click' && element.matches( CHOICE ) );
	if ( isInput && ! element.matches( `[role=combobox], ${ BLOCK_TEXT }` ) ) {
		touches.set( element, { isInput, isInMetaBox: false } );
	}
	if ( type === 'click' && target.closest( SIDEBAR ) ) {
		followClick( target, prepareToSavePart );
	}
	// Some fields pass their value on only when they lose the focus.
	if ( touches.has( element ) ) {
		const records = entityRecords();
		setTimeout( () => entityRecords() !== records && touches.delete( element ) );
	}
}

function note( target: Element, type: string ): void {
	const isInMetaBox =
		isEditor() && withFrames( target ).some( ( it ) => it.closest( META_BOXES ) );
	if ( isEditor() && ! isInMetaBox ) {
		return noteInEditor( target, type );
	}
	const isInput = type === 'input' || !! touches.get( target )?.isInput;
	const mayHoldChoice = isAdmin()
		? ! type.startsWith( 'focus' ) && ! target.matches( ADMIN_CHROME )
		: type === 'input' && ! isRemembered( target );
	if ( mayHoldChoice ) {
		touches.set( target, { isInput, isInMetaBox } );
	} else if ( ! isAdmin() ) {
		rememberValues( target.getRootNode() as ParentNode );
	}
	if ( isInMetaBox ) {
		onSending( followMetaBoxes );
	} else if ( type === 'click' ) {
		followClick( target, prepareToSavePart );
	}
}

function onEvent( event: Event ): void {
	const { type, isTrusted, key = '' } = event as KeyboardEvent;
	const [ target ] = event.composedPath() as Element[];
	// Scripts click on things as they start. Their input stands for the user's, as a picker's does.
	const isUsers = ( isTrusted || type === 'input' ) && ! MOVES_FOCUS.test( key );
	const isOurs = ( event.target as Element ).localName === NOTES_TAG;
	if ( isUsers && ! isOurs && target.matches && ! target.matches( SEARCH ) ) {
		note( target, type );
	}
}

export function watchTouches(): void {
	const listen = () => {
		for ( const each of allDocuments() ) {
			EVENTS.forEach( ( type ) => each.addEventListener( type, onEvent, true ) );
		}
	};
	listen();
	onFrameLoad( listen );
	// TinyMCE rewrites its frame's document after the frame has loaded, which removes the
	// listeners.
	window.addEventListener( 'blur', listen );
}

export const onTouchesSaved = ( listener: () => void ): void => void listeners.add( listener );

/**
 * In the editor, a field that is no longer in the document belonged to a dialog that has been closed.
 * Elsewhere it may be on a hidden tab of a settings app, which still has its value.
 */
const unsavedTouches = () =>
	[ ...touches ].flatMap( ( [ element, touch ] ) =>
		element.isConnected || touch.isInMetaBox || ! isEditor() ? touch : []
	);

export const hasTouches = (): boolean => unsavedTouches().length > 0;

export const hasUnsavedInput = (): boolean =>
	unsavedTouches().some( ( { isInput } ) => isInput ) || hasChangedValues();
