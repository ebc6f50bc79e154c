/** An edit that wraps or reorders markup removes it in one place, and inserts it in another. */
import { ISLAND } from '../../platform/wordpress/islands';
import { readUserState } from './user-state';

/** These hold something that their markup does not, so they are moved rather than made anew. */
const STATEFUL = `input, textarea, select, details, video, audio, iframe, link, [${ ISLAND }]`;

type Parent = ParentNode & { moveBefore?( node: Node, child: Node | null ): void };

/** Where browsers can, they move an element without resetting its frame, its focus or its media. */
function moveInPlaceOf( copy: Element, element: Element ): void {
	const parent = copy.parentNode as Parent;
	( parent.moveBefore ?? parent.insertBefore ).call( parent, element, copy );
	copy.remove();
}

const isSameField = ( a: Element, b: Element ) =>
	a.localName === b.localName &&
	a.matches( '[name]:not([type=radio], [type=checkbox])' ) &&
	[ 'name', 'type' ].every( ( name ) => a.getAttribute( name ) === b.getAttribute( name ) );

/**
 * Puts elements that are about to be removed in the place of new ones with the same markup. A field
 * whose markup has changed as well passes on what was typed.
 *
 * @param leaving From each element as the server printed it to that element in the page.
 * @param copies  The elements that have been inserted, in the order of the document.
 * @return The elements that were moved.
 */
export function moveStateful( leaving: Map< Element, Element >, copies: Element[] ): Element[] {
	const moved: Element[] = [];
	const stateful = [ ...leaving ].filter( ( [ printed ] ) => printed.matches( STATEFUL ) );
	// An element that has lost a part no longer matches its markup.
	const isUsed = ( printed: Element ) =>
		[ ...leaving ].some(
			( [ other, live ] ) =>
				moved.includes( live ) && ( other.contains( printed ) || printed.contains( other ) )
		);
	const find = ( isWanted: ( printed: Element ) => boolean ) =>
		stateful.find( ( [ printed ] ) => isWanted( printed ) && ! isUsed( printed ) )?.[ 1 ];
	const candidates = copies.filter(
		( copy ) => copy.matches( STATEFUL ) && ! copy.parentElement?.closest( `[${ ISLAND }]` )
	);

	for ( const copy of candidates ) {
		// A `details` element that is moved brings its own fields.
		if ( ! copy.isConnected ) {
			continue;
		}
		const same = find( ( it ) => it.outerHTML === copy.outerHTML );
		const field = find( ( it ) => isSameField( it, copy ) );
		if ( same ) {
			moveInPlaceOf( copy, same );
			moved.push( same );
		} else if ( field ) {
			readUserState( field )( copy );
		}
	}
	return moved;
}
