/** Small notes on top of any page. They need none of WordPress's scripts or styles. */

export const NOTES_TAG = 'block-refresh-notes';

// At the top, in the middle, it covers no field and no Save button.
const STYLE = `
:host { all: initial; position: fixed; z-index: 2147483646; top: 6px; left: 50%; translate: -50%;
	display: grid; gap: 6px; width: max-content; max-width: min(600px, 100vw - 32px); direction: ltr }
div { display: flex; gap: 12px; align-items: center; padding: 10px 14px; border-radius: 4px;
	background: #1e1e1e; color: #fff; font: 13px/1.4 system-ui, sans-serif; overflow-wrap: anywhere;
	box-shadow: 0 0 0 1px #fff4, 0 2px 8px #0005 }
[role=alert] { border-left: 4px solid #f0b849 }
span { flex: 1 }
button { flex: none; padding: 4px 10px; border: 1px solid; border-radius: 2px; background: none;
	color: inherit; font: inherit; cursor: pointer }
[aria-label] { padding: 4px; border: 0; font-size: 16px; line-height: 1 }`;

export interface Note {
	text: string;
	/** It tells of something that is still wrong. */
	isWarning?: boolean;
	/** The user cannot dismiss it. */
	stays?: boolean;
	action?: { label: string; run(): void };
}

const create = < Tag extends keyof HTMLElementTagNameMap >( tag: Tag, textContent = '' ) =>
	Object.assign( document.createElement( tag ), { textContent } );

function provideRoot(): ShadowRoot {
	let host = document.querySelector( NOTES_TAG );
	if ( ! host ) {
		// Outside the body, it is neither hidden by a modal nor taken for a module's side effect.
		host = document.documentElement.appendChild( document.createElement( NOTES_TAG ) );
		host.attachShadow( { mode: 'open' } ).append( create( 'style', STYLE ) );
	}
	return host.shadowRoot!;
}

export function hideNote( id: string ): void {
	document.querySelector( NOTES_TAG )?.shadowRoot!.getElementById( id )?.remove();
}

/** Shows a note, in the place of any other with that `id`. */
export function showNote( id: string, { text, isWarning, stays, action }: Note ): void {
	const note = Object.assign( create( 'div' ), { id } );
	note.setAttribute( 'role', isWarning ? 'alert' : 'status' );
	note.append( create( 'span', text ) );
	if ( action ) {
		note.appendChild( create( 'button', action.label ) ).onclick = action.run;
	}
	if ( ! stays ) {
		const close = note.appendChild( create( 'button', '×' ) );
		close.setAttribute( 'aria-label', 'Dismiss' );
		close.onclick = () => note.remove();
	}
	hideNote( id );
	provideRoot().append( note );
}
