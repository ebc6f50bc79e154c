/** Tells when a page has saved without loading again, by the only sign that every such page gives. */
import { onSending } from './requests';

const BUTTON = 'button, [type=submit], [type=button], [role=button], a.button';
/** A page may validate its fields before it sends them. */
const REQUEST_DELAY_MS = 1000;

function isSaveButton( button: Element ): boolean {
	const label = button.textContent || button.getAttribute( 'value' ) || '';
	return (
		/^(save\b.*|update|publish)$/is.test( label.trim() ) ||
		// These are the same in every language.
		[ 'id', 'name' ].some( ( it ) => /^(save|submit)$/.test( button.getAttribute( it ) ?? '' ) )
	);
}

/** The button's form, or else the largest part of the page that has no other Save button. */
function partSavedBy( button: Element ): Element {
	const hasNoOther = ( part: Element ) =>
		[ ...part.querySelectorAll( BUTTON ) ].every(
			( it ) => it === button || ! isSaveButton( it )
		);
	let part = ( button as HTMLButtonElement ).form ?? button;
	while ( ! part.matches( 'form' ) && part.parentElement && hasNoOther( part.parentElement ) ) {
		part = part.parentElement;
	}
	return part;
}

let press: { time: number; requests: Array< Promise< boolean > > } | undefined;

function noteRequest( _url: string, hasWorked: Promise< boolean > ): void {
	if ( press && performance.now() - press.time < REQUEST_DELAY_MS ) {
		press.requests.push( hasWorked );
	}
}

/**
 * If the element that was clicked is a Save button, calls `prepare` with the part of the page that it
 * saves. The result of that is called once the requests that follow the click have all worked.
 */
export function followClick( clicked: Element, prepare: ( part: Element ) => () => void ): void {
	const button = clicked.closest( BUTTON );
	press = undefined;
	if ( ! button || ! isSaveButton( button ) ) {
		return;
	}
	onSending( noteRequest );
	const { requests } = ( press = { time: performance.now(), requests: [] } );
	const onSaved = prepare( partSavedBy( button ) );
	setTimeout( async () => {
		if ( requests.length && ( await Promise.all( requests ) ).every( Boolean ) ) {
			onSaved();
		}
	}, REQUEST_DELAY_MS );
}
