/**
 * Has the Interactivity API render an island's new markup.
 *
 * Preact matches elements without keys by their position, so a new element would take over the
 * context of the one after it. Each element therefore gets the key of its previous version, and
 * one that has not changed keeps its virtual node, which Preact then skips.
 */
import { cloneData, isEqual, isPlainObject, type Fields } from '../../shared/values';
import {
	childrenOf,
	contextEntriesOf,
	contextOf,
	elementOf,
	type Islands,
	type VNode,
} from '../../platform/wordpress/islands';
import { changedAttributes, copyAttribute } from './attributes';
import { giveUpOnChanged, isOpaque, type Guard } from './guard';
import { applyInitialValues } from './initial-values';
import { pairVersions } from './pairs';
import { readUserState } from './user-state';

/** These directives follow a new value. Any other, such as `data-wp-init`, runs when it mounts. */
const LIVE_DIRECTIVE = /^data-wp-(on|on-async|text|bind|class|style|context|interactive|key)(--|$)/;

let keys = 0;
const newKey = () => `block-refresh-${ ++keys }`;

const isLeaf = ( element: Element ) =>
	isOpaque( element ) || element.matches( '[data-wp-each-child], [data-wp-ignore]' );
const directivesOf = ( element: Element ) =>
	element.getAttributeNames().filter( ( name ) => name.startsWith( 'data-wp-' ) );

/**
 * Directives are hooks, so an element cannot get other ones while a hook holds something. A context
 * shifts the hooks of all others, and what has read `getServerContext()` would not read it again.
 */
function needsRemount( old: Element, next: Element ): boolean {
	const all = [ ...directivesOf( old ), ...directivesOf( next ) ];
	const changed = changedAttributes( old, next ).filter(
		( name ) => all.includes( name ) && ! /^data-wp-(on|on-async|text)(--|$)/.test( name )
	);
	return (
		changed.some( ( name ) => /^data-wp-context(--|$)/.test( name ) ) ||
		( changed.length > 0 && ! all.every( ( name ) => LIVE_DIRECTIVE.test( name ) ) )
	);
}

const isBoundByDirective = ( element: Element, name: string ) =>
	directivesOf( element ).some(
		( it ) => it === `data-wp-bind--${ name }` || it.startsWith( `data-wp-${ name }--` )
	);

/** The places of the child elements in `childrenOf`. */
const slotsOf = ( vnode: VNode ) =>
	childrenOf( vnode ).flatMap( ( child, index ) => ( typeof child === 'string' ? [] : index ) );

interface Revision {
	old: Element;
	vnode: VNode;
}

export class IslandPatch {
	private readonly vdom: VNode;
	private readonly keyByProps = new Map< object, unknown >();
	/** For each element that has changed, by the props of its old virtual node. */
	private readonly revisions = new Map< object, Revision >();

	constructor(
		private readonly islands: Islands,
		private readonly guard: Guard,
		old: Element,
		private readonly next: Element,
		private readonly root: Element
	) {
		const vdom = islands.vdomOf( root ) ?? giveUpOnChanged( old );
		this.vdom = this.link( old, vdom, next, islands.toVdom( next ) );
	}

	/** @return The virtual node to render for `next`. */
	private link( old: Element, oldNode: VNode, next: Element, vnode: VNode ): VNode {
		const isSame = old.outerHTML === next.outerHTML;
		// The API renders this element's first markup for good.
		if ( old.hasAttribute( 'data-wp-ignore' ) || Array.isArray( vnode ) ) {
			return isSame ? oldNode : giveUpOnChanged( old );
		}
		this.keyByProps.set( oldNode.props, ( oldNode.key ??= newKey() ) );
		if ( isSame ) {
			return oldNode;
		}
		this.guard.checkSought( old, next );
		this.revisions.set( oldNode.props, { old, vnode } );
		const isWhole = isLeaf( old ) || isLeaf( next );
		vnode.key = isWhole || needsRemount( old, next ) ? newKey() : oldNode.key;

		// WordPress 6.6 resets a context whenever the directive's value is another object.
		const entries = contextEntriesOf( oldNode );
		if ( entries.length && isEqual( entries, contextEntriesOf( vnode ) ) ) {
			vnode.props.directives!.context = entries;
		}
		if ( ! isWhole ) {
			this.linkChildren( old, oldNode, next, vnode );
		}
		return vnode;
	}

	private linkChildren( old: Element, oldNode: VNode, next: Element, vnode: VNode ): void {
		const [ before, after ] = [ [ ...old.children ], [ ...next.children ] ];
		const [ oldSlots, slots ] = [ slotsOf( oldNode ), slotsOf( vnode ) ];
		if ( oldSlots.length !== before.length ) {
			giveUpOnChanged( old );
		}
		const pairs = pairVersions( before, after );
		const oldIndexes = new Map( pairs.map( ( [ i, j ] ) => [ j, i ] ) );
		const children = childrenOf( vnode ) as VNode[];
		after.forEach( ( element, j ) => {
			const i = oldIndexes.get( j );
			const child = children[ slots[ j ] ];
			if ( i === undefined ) {
				this.guard.checkMoving( element, { isNew: true } );
				child.key ??= newKey();
			} else {
				const oldChild = childrenOf( oldNode )[ oldSlots[ i ] ] as VNode;
				children[ slots[ j ] ] = this.link( before[ i ], oldChild, element, child );
			}
		} );
		const kept = new Set( oldIndexes.values() );
		before
			.filter( ( _, i ) => ! kept.has( i ) )
			.forEach( ( element ) => this.guard.checkMoving( element, { isNew: false } ) );
	}

	apply(): void {
		const before = this.islands.rendered( this.root );
		const elementsBefore = new Set( [ ...before.values() ].map( elementOf ) );
		const restores = [ ...before ].map( ( [ props, rendered ] ) => {
			rendered.key = this.keyByProps.get( props ) ?? rendered.key;
			const successor = this.revisions.get( props )?.vnode ?? rendered;
			return [ successor.props, this.readState( rendered, successor ) ] as const;
		} );

		const after = this.islands.rendered( this.islands.render( this.root, this.vdom ) );

		const oldByProps = new Map(
			[ ...this.revisions.values() ].map( ( { old, vnode } ) => [ vnode.props, old ] )
		);
		// Preact sets properties where it can, so `hidden=""` or a removed `id` would not come out
		// as they do when the browser parses the markup.
		const correctAttributes = ( element: Element, vnode: VNode ) => {
			const live = elementOf( after.get( vnode.props ) );
			const old = oldByProps.get( vnode.props );
			if ( ! live || ( elementsBefore.has( live ) && ! old ) ) {
				return;
			}
			const names = elementsBefore.has( live )
				? changedAttributes( old!, element )
				: element.getAttributeNames();
			names
				.filter( ( name ) => ! isBoundByDirective( element, name ) )
				.forEach( ( name ) => copyAttribute( name, element, live ) );
			if ( ! isLeaf( element ) ) {
				slotsOf( vnode ).forEach( ( slot, index ) =>
					correctAttributes(
						element.children[ index ],
						childrenOf( vnode )[ slot ] as VNode
					)
				);
			}
		};
		correctAttributes( this.next, this.vdom );

		for ( const [ props, restore ] of restores ) {
			const rendered = after.get( props );
			if ( rendered ) {
				restore( rendered );
			}
		}
	}

	/** Reads what a render may reset, or lose by replacing the element. The result puts it back. */
	private readState( rendered: VNode, successor: VNode ): ( rendered: VNode ) => void {
		const element = elementOf( rendered );
		const isOwn = element && ( rendered.props.top || typeof rendered.type === 'string' );
		const withValue =
			!! isOwn &&
			! [ 'value', 'checked' ].some( ( it ) => isBoundByDirective( element, it ) );
		const restoreUserState = isOwn ? readUserState( element, { withValue } ) : undefined;
		const wasOpen = isOwn && element.matches( 'details[open]' );

		const contexts = contextEntriesOf( rendered ).flatMap(
			( { namespace, value: old }, index ) => {
				const entry = contextEntriesOf( successor )[ index ];
				const live = contextOf( rendered, namespace );
				const next = entry?.namespace === namespace && entry.value;
				if ( ! live || ! isPlainObject( old ) || ! isPlainObject( next ) ) {
					return [];
				}
				// Skip keys that the new markup adds to this element: their live values were
				// inherited from a parent context.
				const keys = Object.keys( live ).filter(
					( key ) => key in old || ! ( key in next )
				);
				const held: Fields = Object.fromEntries(
					keys.map( ( key ) => [
						key,
						key in old ? cloneData( live[ key ] ) : live[ key ],
					] )
				);
				return { namespace, old, next, held };
			}
		);

		return ( now ) => {
			for ( const { namespace, old, next, held } of contexts ) {
				applyInitialValues( contextOf( now, namespace )!, old, next, held );
			}
			const live = elementOf( now );
			if ( live ) {
				if ( wasOpen && live !== element ) {
					live.setAttribute( 'open', '' );
				}
				restoreUserState?.( live );
			}
		};
	}
}
