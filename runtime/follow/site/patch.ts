/**
 * Applies the difference between two answers of the server to the live page. The live page is never
 * compared with the new answer, since that would erase what scripts and the user have done. All is
 * planned and checked first, so a patch that is given up has changed nothing.
 */
import { because } from '../../../src/shared/causes';
import { replaceLink } from '../../shared/replace-link';
import { isEqual } from '../../shared/values';
import { fileKey } from '../../platform/wordpress/assets';
import {
	hasInteractivity,
	ISLAND,
	isStateTag,
	readServerData,
	type Islands,
} from '../../platform/wordpress/islands';
import { changedAttributes, patchAttributes } from './attributes';
import type { Claims } from './claims';
import { giveUp } from './give-up';
import { giveUpOnChanged, Guard, isLayout, isOpaque } from './guard';
import { applyInitialValues } from './initial-values';
import { IslandPatch } from './island-patch';
import { moveStateful } from './moves';
import { findLiveChildren, isElement, markupOf, pairVersions, withDescendants } from './pairs';
import { keepScripts } from './scripts';
import { readUserState } from './user-state';

const STYLESHEET = 'link[rel~=stylesheet]';

const isAlike = ( a: Node, b: Node ) =>
	isElement( a ) &&
	isElement( b ) &&
	a.localName === b.localName &&
	a.getAttribute( 'class' ) === b.getAttribute( 'class' ) &&
	a.hasAttribute( 'class' ) &&
	! isLayout( a );

const isTopIsland = ( element: Element ) =>
	element.hasAttribute( ISLAND ) && ! element.parentElement?.closest( `[${ ISLAND }]` );

export class Patch {
	/** The kinds of thing that change, for the message. */
	readonly labels = new Set< string >();
	private readonly guard: Guard;
	private readonly steps: Array< () => void > = [];
	/** These may replace an element that other steps insert next to. */
	private readonly lastSteps: Array< () => void > = [];
	private readonly inserted: Element[] = [];
	private readonly removed: ChildNode[] = [];
	/** Each element within the removed ones, as the server printed it and as it is in the page. */
	private readonly leaving = new Map< Element, Element >();

	/** @throws {ReloadNeeded} */
	constructor(
		old: Document,
		next: Document,
		claims: Claims,
		private readonly islands: Islands | undefined
	) {
		this.guard = new Guard( claims );
		keepScripts( old, next );
		this.planState( old, next );
		this.planNode( old.documentElement, next.documentElement, document.documentElement );
	}

	private requireIslands(): Islands {
		return this.islands ?? giveUp( because( 'unsupportedIsland' ) );
	}

	private label( node: Node ): void {
		if ( isElement( node ) && node.matches( `style, ${ STYLESHEET }` ) ) {
			this.labels.add( 'styles' );
		} else if ( isElement( node ) && isStateTag( node ) ) {
			this.labels.add( 'state' );
		} else if ( isElement( node ) || node.nodeValue!.trim() ) {
			this.labels.add( 'markup' );
		}
	}

	/** What PHP gave to `wp_interactivity_state()`. */
	private planState( oldPage: Document, nextPage: Document ): void {
		const [ old, next ] = [ readServerData( oldPage ), readServerData( nextPage ) ];
		if ( isEqual( old, next ) || ! hasInteractivity() ) {
			return;
		}
		if ( ! isEqual( old.config, next.config ) ) {
			giveUp( because( 'interactivityConfig' ) );
		}
		const islands = this.requireIslands();
		this.steps.push( () => {
			for ( const name of Object.keys( { ...old.state, ...next.state } ) ) {
				const [ before = {}, after = {} ] = [ old.state?.[ name ], next.state?.[ name ] ];
				applyInitialValues( islands.stateOf( name ), before, after );
			}
			islands.setServerData( next );
		} );
	}

	private planNode( old: Node, next: Node, live: Node | undefined ): void {
		if ( markupOf( old ) === markupOf( next ) ) {
			return;
		}
		if ( isElement( old ) ) {
			return this.planElement(
				old,
				next as Element,
				( live as Element ) ?? giveUpOnChanged( old )
			);
		}
		if ( live?.nodeValue === old.nodeValue ) {
			this.label( old );
			this.label( next );
			this.steps.push( () => ( live!.nodeValue = next.nodeValue ) );
		} else if ( ( old.nodeValue! + next.nodeValue! ).trim() ) {
			giveUpOnChanged( old.parentElement! );
		}
	}

	private planElement( old: Element, next: Element, live: Element ): void {
		if ( old.hasAttribute( ISLAND ) && hasInteractivity() ) {
			const island = new IslandPatch( this.requireIslands(), this.guard, old, next, live );
			this.labels.add( 'markup' );
			this.lastSteps.push( () => island.apply() );
			return;
		}
		if ( old.matches( STYLESHEET ) ) {
			return this.planStylesheet( old, next, live );
		}
		// A hot update may have replaced the text of an inlined stylesheet.
		if ( old.localName !== 'style' ) {
			this.guard.checkSought( old, next );
			this.guard.checkAltered( old, live );
		}

		const names = changedAttributes( old, next );
		if ( names.length ) {
			this.guard.checkBound( live );
			const isContested = ( name: string ) =>
				! /^(class|open)$/.test( name ) &&
				live.getAttribute( name ) !== old.getAttribute( name );
			if ( names.some( isContested ) ) {
				giveUpOnChanged( old );
			}
			this.label( old );
			this.steps.push( () => patchAttributes( old, next, live ) );
		}
		if ( ! isOpaque( old ) ) {
			this.planChildren( old, next, live );
		} else if ( old.innerHTML !== next.innerHTML && live.innerHTML !== next.innerHTML ) {
			this.label( old );
			this.steps.push( () => ( live.innerHTML = next.innerHTML ) );
		}
		// A player reads its `source` elements only when it starts to load.
		const sourcesOf = ( player: Element ) =>
			[ ...player.querySelectorAll( 'source' ) ].map( markupOf );
		if (
			live instanceof HTMLMediaElement &&
			! isEqual( sourcesOf( old ), sourcesOf( next ) )
		) {
			this.lastSteps.push( () => live.load() );
		}
	}

	private planStylesheet( old: Element, next: Element, live: Element ): void {
		const [ before, after, present ] = [ old, next, live ].map(
			( link ) => link.getAttribute( 'href' ) ?? ''
		);
		const isSameFile = fileKey( before ) === fileKey( after );
		// A hot update has already pointed the link at the file's newest version.
		const keepsFile = before === after || ( isSameFile && present !== before );
		const names = changedAttributes( old, next ).filter( ( name ) => name !== 'href' );
		if ( keepsFile && ! names.length ) {
			return;
		}
		this.label( old );
		this.lastSteps.push( () => {
			const link = document.importNode( next );
			link.setAttribute( 'href', keepsFile ? present : after );
			replaceLink( live as HTMLLinkElement, link as HTMLLinkElement );
			live.removeAttribute( 'id' );
		} );
	}

	private planChildren( old: Element, next: Element, live: Element ): void {
		const [ before, after ] = [ [ ...old.childNodes ], [ ...next.childNodes ] ];
		const present = findLiveChildren( old, live );
		const oldIndexes = new Map( pairVersions( before, after ).map( ( [ i, j ] ) => [ j, i ] ) );
		const kept = new Set( oldIndexes.values() );

		before.forEach(
			( node, i ) => kept.has( i ) || this.planRemoval( node, present[ i ], live )
		);
		let previous: ChildNode | undefined;
		let isPlaceKnown = true;
		after.forEach( ( node, j ) => {
			const i = oldIndexes.get( j );
			if ( i !== undefined ) {
				if ( ! isElement( node ) && markupOf( node ) !== markupOf( before[ i ] ) ) {
					this.guard.checkBound( live );
				}
				this.planNode( before[ i ], node, present[ i ] );
				previous = present[ i ] ?? previous;
				isPlaceKnown = present[ i ] ? true : isPlaceKnown && ! isElement( node );
				return;
			}
			if ( ! isPlaceKnown ) {
				giveUpOnChanged( old );
			}
			// Whatever a script has done to others of its kind, it would do to this one.
			before.forEach( ( sibling, index ) => {
				if ( isAlike( sibling, node ) && present[ index ] ) {
					this.guard.checkUntouched( sibling as Element, present[ index ] as Element );
				}
			} );
			previous = this.planInsertion( node, live, previous );
		} );
	}

	private planRemoval( old: Node, live: ChildNode | undefined, parent: Element ): void {
		this.guard.checkBound( parent );
		if ( isElement( old ) ) {
			this.guard.checkMoving( old, { isNew: false } );
			const pairs = this.guard.checkUntouched(
				old,
				( live as Element ) ?? giveUpOnChanged( old )
			);
			pairs.forEach( ( [ printed, present ] ) => this.leaving.set( printed, present ) );
			this.checkIslands( old );
		}
		this.label( old );
		if ( live ) {
			this.removed.push( live );
		}
	}

	private planInsertion( next: Node, parent: Element, previous?: ChildNode ): ChildNode {
		this.guard.checkBound( parent );
		const copy = document.importNode( next, true ) as ChildNode;
		if ( isElement( next ) ) {
			this.guard.checkMoving( next, { isNew: true } );
			this.checkIslands( next );
			this.inserted.push( copy as Element );
		}
		this.label( next );
		this.steps.push( () => ( previous ? previous.after( copy ) : parent.prepend( copy ) ) );
		return copy;
	}

	private checkIslands( element: Element ): void {
		if ( hasInteractivity() && withDescendants( element ).some( isTopIsland ) ) {
			this.requireIslands();
		}
	}

	apply(): void {
		const nonce = document.querySelector< HTMLElement >( '[nonce]' )?.nonce ?? '';
		const copies = this.inserted.flatMap( withDescendants );
		copies
			.filter( ( it ) => it.hasAttribute( 'nonce' ) )
			.forEach( ( it ) => ( ( it as HTMLElement ).nonce = nonce ) );
		const focused = document.activeElement;
		const restoreFocus = focused && readUserState( focused, { withValue: false } );

		this.steps.forEach( ( step ) => step() );
		const moved = moveStateful( this.leaving, copies );
		[ ...this.leaving.values() ]
			.filter(
				( it ) => isTopIsland( it ) && ! moved.some( ( each ) => each.contains( it ) )
			)
			.forEach( ( root ) => this.islands?.unmount( root ) );
		this.removed
			.filter( ( it ) => ! moved.includes( it as Element ) )
			.forEach( ( it ) => it.remove() );
		copies
			.filter( ( it ) => it.isConnected && isTopIsland( it ) )
			.forEach( ( root ) => this.islands?.hydrate( root ) );
		if ( moved.some( ( it ) => it.contains( focused ) ) ) {
			restoreFocus!( focused! );
		}
		this.lastSteps.forEach( ( step ) => step() );
	}
}
