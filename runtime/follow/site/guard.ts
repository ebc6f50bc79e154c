/** Gives up on a patch that would touch what a classic script has changed, bound or would look for. */
import { because } from '../../../src/shared/causes';
import { ISLAND } from '../../platform/wordpress/islands';
import { isBound, type Claims } from './claims';
import { describe, giveUp } from './give-up';
import { attributesOf, isElement, withDescendants } from './pairs';
import { isActiveScript, nameOfScript } from './scripts';

/**
 * Nearly every page has a script that adds a class or a child to the elements around its content.
 * That says nothing about the content, so a patch works around those additions.
 */
export const isLayout = ( element: Element ): boolean =>
	element.matches( 'html, head, body, main, [role=main], #wpbody-content' ) ||
	!! element.querySelector( 'main, [role=main]' );

/** Their content is not child nodes that the server's markup and the live page have in common. */
export const isOpaque = ( element: Element ): boolean =>
	element.matches( 'template, noscript, style, script' );

const isInert = ( element: Element ) => element.matches( 'link, style, meta, title, script' );

/** Scripts often leave a script element behind them. */
function describeChildren( element: Element ): string {
	return [ ...element.childNodes ]
		.map( ( node ) => ( isElement( node ) ? `<${ node.localName }>` : node.nodeValue ) )
		.filter( ( text ) => text !== '<script>' )
		.join( '' );
}

const isAltered = ( old: Element, live: Element ) =>
	attributesOf( old ) !== attributesOf( live ) ||
	( ! isOpaque( old ) && describeChildren( old ) !== describeChildren( live ) );

export function giveUpOnChanged( element: Element ): never {
	giveUp( because( 'elementChanged', describe( element ) ) );
}

function giveUpOnUsed( element: Element ): never {
	giveUp( because( 'elementUsed', describe( element ) ) );
}

export class Guard {
	constructor( private readonly claims: Claims ) {}

	/** For an element that has changed, or has a change somewhere within it. */
	checkSought( old: Element, next: Element ): void {
		const { isSought, isSoughtByAny } = this.claims;
		const isNowSought = isSoughtByAny( next ) && ! isSoughtByAny( old );
		if ( ( isSought( old ) || isNowSought ) && ! isLayout( old ) && ! isInert( old ) ) {
			giveUpOnUsed( next );
		}
	}

	/** The same, outside an island. Inside one, the Interactivity API changes the page too. */
	checkAltered( old: Element, live: Element ): void {
		if ( ! isLayout( old ) && isAltered( old, live ) ) {
			giveUpOnChanged( old );
		}
	}

	/** For an element whose own attributes or children change. */
	checkBound( live: Element ): void {
		if ( isBound( live ) && ! isLayout( live ) ) {
			giveUpOnUsed( live );
		}
	}

	/** For an element that comes or goes, with all that is in it. */
	checkMoving( element: Element, { isNew }: { isNew: boolean } ): void {
		const isSought = isNew ? this.claims.isSoughtByAny : this.claims.isSought;
		for ( const each of withDescendants( element ) ) {
			if ( isActiveScript( each ) ) {
				giveUp( because( 'pageScripts', nameOfScript( each ) ) );
			}
			if ( ! isInert( each ) && isSought( each ) ) {
				giveUpOnUsed( each );
			}
		}
	}

	/** Checks that a whole subtree is as the server printed it, and returns its pairs of elements. */
	checkUntouched( old: Element, live: Element ): Array< [ Element, Element ] > {
		const pairs: Array< [ Element, Element ] > = [ [ old, live ] ];
		if ( old.hasAttribute( ISLAND ) || isInert( old ) ) {
			return pairs;
		}
		if ( isAltered( old, live ) ) {
			giveUpOnChanged( old );
		}
		this.checkBound( live );
		const [ printed, present ] = [ old, live ].map( ( parent ) =>
			[ ...parent.children ].filter( ( child ) => child.localName !== 'script' )
		);
		return pairs.concat(
			printed.flatMap( ( child, index ) => this.checkUntouched( child, present[ index ] ) )
		);
	}
}
