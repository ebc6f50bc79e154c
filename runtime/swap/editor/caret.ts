/**
 * While an attribute has its new name in `block.json` but not yet in `edit`, its field is empty and
 * the caret has nowhere to be. This puts the caret back when a later update brings the text back.
 */
import { findCanvas, RICH_TEXT } from '../../platform/wordpress/screen';

interface Caret {
	field: Element;
	text: string;
	/** The anchor and the focus of the selection, in characters from the start of the field. */
	offsets: [ number, number ];
}

let lastInText: Caret | undefined;

// WordPress pads an empty field with a zero-width no-break space.
const isEmpty = ( { text }: Caret ) => ! text.replaceAll( '\ufeff', '' );

function readCaret(): Caret | undefined {
	const page = findCanvas()?.contentDocument ?? document;
	const { anchorNode, anchorOffset, focusNode, focusOffset } = page.getSelection() ?? {};
	const element =
		anchorNode?.nodeType === Node.ELEMENT_NODE ? anchorNode : anchorNode?.parentNode;
	const field = ( element as Element | undefined )?.closest( RICH_TEXT );
	if ( ! field?.contains( focusNode! ) ) {
		return undefined;
	}
	const offsetOf = ( node: Node, offset: number ) => {
		const range = page.createRange();
		range.setStart( field, 0 );
		range.setEnd( node, offset );
		return range.toString().length;
	};
	return {
		field,
		text: field.textContent,
		offsets: [ offsetOf( anchorNode!, anchorOffset! ), offsetOf( focusNode!, focusOffset! ) ],
	};
}

function findPosition( field: Element, offset: number ): [ Node, number ] {
	const walker = field.ownerDocument.createTreeWalker( field, NodeFilter.SHOW_TEXT );
	let node = walker.nextNode() as Text;
	while ( offset > node.length ) {
		offset -= node.length;
		node = walker.nextNode() as Text;
	}
	return [ node, offset ];
}

/** @return A function to call when the update has ended. */
export function holdCaret(): () => void {
	const before = readCaret();
	if ( ! before || ! isEmpty( before ) ) {
		lastInText = before;
		return () => {};
	}
	const restore = () => {
		const now = readCaret();
		if ( lastInText && now?.field === lastInText.field && now.text === lastInText.text ) {
			const [ anchor, focus ] = lastInText.offsets.map( ( it ) =>
				findPosition( now.field, it )
			);
			now.field.ownerDocument.getSelection()!.setBaseAndExtent( ...anchor, ...focus );
		}
	};
	// React has rendered the selected block by the next task.
	return () => void setTimeout( restore );
}
