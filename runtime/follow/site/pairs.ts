/** Works out which child of one element corresponds to which child of another. */
import { align, fillGaps, type Pair } from '../../shared/align';
import { ISLAND } from '../../platform/wordpress/islands';
import { isActiveScript } from './scripts';

type KeyOf = ( node: Node ) => string | undefined;

export const isElement = ( node: Node ): node is Element => node.nodeType === Node.ELEMENT_NODE;
export const withDescendants = ( element: Element ) => [
	element,
	...element.querySelectorAll( '*' ),
];
export const markupOf = ( node: Node ) => ( isElement( node ) ? node.outerHTML : node.nodeValue! );

const ofElements =
	( keyOf: ( element: Element ) => string | null ): KeyOf =>
	( node ) =>
		( isElement( node ) && keyOf( node ) ) || undefined;

/** An element can be patched into another of its kind, but not into one of another kind. */
function kindOf( element: Element ): string {
	const names = [ ISLAND, 'data-wp-key' ];
	if ( element.matches( 'link, style, script, meta' ) ) {
		names.push( 'id', 'rel', 'name', 'type' );
	} else if ( element.matches( 'input, select, textarea' ) ) {
		names.push( 'name', 'type' );
	}
	return element.nodeName + JSON.stringify( names.map( ( it ) => element.getAttribute( it ) ) );
}

const byAttribute = ( name: string ) =>
	ofElements( ( it ) => it.getAttribute( name ) && kindOf( it ) + it.getAttribute( name ) );

/** The attributes that only a script can change. The user opens a `details` element. */
export function attributesOf( element: Element ): string {
	return [ ...element.attributes ]
		.filter( ( { name } ) => name !== 'open' && name !== 'nonce' )
		.map( ( { name, value } ) => `${ name }=${ value }` )
		.sort()
		.join( '\n' );
}

/** The Interactivity API may change any attribute of an island's root. */
const signatureOf = ( element: Element ) =>
	kindOf( element ) + ( element.hasAttribute( ISLAND ) ? '' : attributesOf( element ) );

const BY_LIKENESS: KeyOf[] = [
	byAttribute( 'class' ),
	ofElements( kindOf ),
	( node ) => ( isElement( node ) ? undefined : node.nodeName + node.nodeValue ),
	( node ) => ( isElement( node ) ? undefined : node.nodeName ),
];

/** Each key is tried on the nodes that the keys before it have left over. */
function pairUp( a: Node[], b: Node[], keys: KeyOf[] ): Pair[] {
	return keys.reduce< Pair[] >(
		( pairs, keyOf ) =>
			fillGaps( a, b, pairs, ( restA, restB ) =>
				align( restA.map( keyOf ), restB.map( keyOf ) )
			),
		[]
	);
}

/** Between two answers of the server. Scripts come first, since they cannot be moved. */
export const pairVersions = ( old: Node[], next: Node[] ): Pair[] =>
	pairUp( old, next, [
		( node ) => ( isActiveScript( node ) ? markupOf( node ) : undefined ),
		ofElements( markupOf ),
		byAttribute( 'id' ),
		ofElements( ( it ) => it.textContent.trim() && kindOf( it ) + it.textContent ),
		ofElements( signatureOf ),
		...BY_LIKENESS,
	] );

/** For each child that the server printed, the node that it is in the live page, if that is certain. */
export function findLiveChildren( old: Element, live: Element ): Array< ChildNode | undefined > {
	const [ printed, present ] = [ [ ...old.childNodes ], [ ...live.childNodes ] ];
	const isSameShape =
		printed.length === present.length &&
		printed.every( ( node, index ) => node.nodeName === present[ index ].nodeName );
	if ( isSameShape ) {
		return present;
	}
	const keys = [ byAttribute( 'id' ), ofElements( signatureOf ), ...BY_LIKENESS ];
	const indexes = new Map( pairUp( printed, present, keys ) );
	// If one of several like elements is missing, there is no telling which.
	const missing = printed
		.filter( ( _, index ) => ! indexes.has( index ) )
		.flatMap( ( node ) => ofElements( signatureOf )( node ) ?? [] );
	return printed.map( ( node, index ) =>
		isElement( node ) && missing.includes( signatureOf( node ) )
			? undefined
			: present[ indexes.get( index ) ?? -1 ]
	);
}
