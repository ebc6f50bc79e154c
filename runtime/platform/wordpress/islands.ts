/**
 * Renders an island, an element with `data-wp-interactive`, from new markup. The Interactivity API
 * has no public way to do that (https://github.com/WordPress/gutenberg/issues/81189). So this uses
 * the private functions that its router uses, and two fields of the tree that Preact has rendered.
 */
import { isPlainObject, type Fields } from '../../shared/values';

export const ISLAND = 'data-wp-interactive';

const MODULE = '@wordpress/interactivity';
const STATE_TAG = `[id="wp-script-module-data-${ MODULE }"], #wp-interactivity-data`;
const CONSENT =
	'I acknowledge that using private APIs means my theme or plugin will inevitably break in the next version of WordPress.';
const UNLOCK =
	'I acknowledge that using a private store means my plugin will inevitably break on the next store release.';
const LOAD_LIMIT_MS = 5000;

export interface ContextEntry {
	namespace: string;
	value: unknown;
}

export interface VNode {
	type: unknown;
	key?: unknown;
	props: {
		children?: unknown[];
		/** An element with directives is wrapped in a component, which has these three. */
		top?: boolean;
		element?: VNode;
		directives?: { context?: ContextEntry[] };
		/** The context's value, if this node is a context provider. */
		value?: Fields;
	};
	/** Once it is rendered, its children and its first DOM node. */
	__k?: Array< VNode | null > | null;
	__e?: Element | null;
}

/** WordPress 6.6 renders an island from an array that holds its node. Later versions use the node. */
type Vdom = VNode | [ VNode ];

interface RootFragment {
	__k?: VNode;
	insertBefore( node: Node ): void;
	appendChild( node: Node ): void;
}

interface PrivateApis {
	toVdom( element: Element ): Vdom;
	getRegionRootFragment( element: Element ): RootFragment;
	/** Any function as the third argument makes Preact hydrate. */
	render( vdom: Vdom | null, fragment: RootFragment, hydrate?: () => void ): void;
	/** Older versions of WordPress have the first, and newer ones the second. */
	initialVdom?: WeakMap< Element, Vdom >;
	initialVdomPromise?: Promise< WeakMap< Element, Vdom > >;
	/** From WordPress 6.7. It leaves the values that a store has as they are. */
	populateServerData?( data: ServerData ): void;
	/** Where it exists, what has called `getServerState()` runs again only when this changes. */
	navigationSignal?: { value: number };
}

interface Exports {
	privateApis( consent: string ): PrivateApis;
	store( namespace: string, definition: object, options: object ): { state: Fields };
}

export interface ServerData {
	state?: Record< string, Fields | undefined >;
	config?: unknown;
}

export const isStateTag = ( element: Element ): boolean => element.matches( STATE_TAG );

export const readServerData = ( page: Document ): ServerData =>
	JSON.parse( page.querySelector( STATE_TAG )?.textContent || '{}' );

/** The router keeps the pages that it has fetched, and shows them again without asking the server. */
export const isRouter = ( url: string ): boolean => url.includes( '/interactivity-router' );

/**
 * Gives a link another address on a page that has the router, which turns off each link element that
 * it has not seen. It keeps on the link's sheet whether that is on, so this passes that to the next sheet.
 */
export function repointForRouter( link: HTMLLinkElement, href: string ): void {
	const media = link.sheet?.media.mediaText ?? link.media;
	if ( link.sheet?.disabled && media !== 'preload' ) {
		link.dataset.originalMedia = media || 'all';
	}
	link.media = link.sheet?.disabled ? 'preload' : media;
	link.href = href;
}

/** The array that holds an element's children: strings for text, and one item for each element. */
export const childrenOf = ( { props }: VNode ): unknown[] =>
	( props.top ? props.element! : { props } ).props.children ?? [];

export const contextEntriesOf = ( { props }: VNode ): ContextEntry[] =>
	( props.top && props.directives?.context ) || [];

const nodeOf = ( vdom: Vdom ): VNode => ( Array.isArray( vdom ) ? vdom[ 0 ] : vdom );

export const elementOf = ( rendered: VNode | undefined ) => rendered?.__e ?? undefined;

/** The live context that a rendered element with `data-wp-context` provides. */
export function contextOf( rendered: VNode, namespace: string ): Fields | undefined {
	for ( let it: VNode | null | undefined = rendered; it; it = it.__k?.[ 0 ] ) {
		const { value } = it.props;
		if ( typeof it.type !== 'string' && value ) {
			// WordPress 6.6 provides the contexts alone, and later versions the server's values too.
			const context = ( ( 'server' in value ? value.client : value ) as Fields )[ namespace ];
			return isPlainObject( context ) ? context : undefined;
		}
	}
	return undefined;
}

export class Islands {
	/** By an island's root element, which a render may replace. */
	private readonly fragments = new WeakMap< Element, RootFragment >();

	constructor(
		private readonly module: Exports,
		private readonly apis: PrivateApis,
		/** What each island was last rendered from. The router takes this for the page's first state. */
		private readonly vdoms: WeakMap< Element, Vdom >
	) {}

	vdomOf( root: Element ): VNode | undefined {
		const vdom = this.vdoms.get( root );
		return vdom && nodeOf( vdom );
	}

	/** WordPress removes the comments from what it is given, so it gets a copy. */
	toVdom( element: Element ): VNode {
		return nodeOf( this.apis.toVdom( element.cloneNode( true ) as Element ) );
	}

	stateOf( namespace: string ): Fields {
		return this.module.store( namespace, {}, { lock: UNLOCK } ).state;
	}

	setServerData( data: ServerData ): void {
		this.apis.populateServerData?.( data );
		if ( this.apis.navigationSignal ) {
			this.apis.navigationSignal.value++;
		}
	}

	/** Preact renders a copy of a node that it has seen before, so they are found by their props. */
	rendered( root: Element ): Map< object, VNode > {
		const nodes = new Map< object, VNode >();
		const visit = ( vnode: VNode | null | undefined ) => {
			if ( vnode?.type ) {
				nodes.set( vnode.props, vnode );
				vnode.__k?.forEach( visit );
			}
		};
		visit( this.fragmentOf( root ).__k );
		return nodes;
	}

	/** Does for an island that is new to the page what a page load does. */
	hydrate( root: Element ): void {
		const vdom = this.apis.toVdom( root );
		this.vdoms.set( root, vdom );
		this.apis.render( vdom, this.fragmentOf( root ), () => {} );
	}

	/** @return The island's root element, which is another one if the root's key has changed. */
	render( root: Element, vnode: VNode ): Element {
		// Preact puts an array in a fragment, so the other form would mount the whole island anew.
		const vdom: Vdom = Array.isArray( this.vdoms.get( root ) ) ? [ vnode ] : vnode;
		const fragment = this.fragmentOf( root );
		// The fragment would insert before the sibling that the island had when the page loaded.
		const place = document.createComment( '' );
		root.after( place );
		fragment.insertBefore = fragment.appendChild = ( node ) => place.before( node );
		this.apis.render( vdom, fragment );
		const newRoot = place.previousSibling as Element;
		place.remove();
		this.fragments.set( newRoot, fragment );
		this.vdoms.set( newRoot, vdom );
		return newRoot;
	}

	/** Ends its watchers and its listeners on the window. */
	unmount( root: Element ): void {
		this.apis.render( null, this.fragmentOf( root ) );
	}

	private fragmentOf( root: Element ): RootFragment {
		return this.fragments.get( root ) ?? this.apis.getRegionRootFragment( root );
	}
}

/** A bundler would rewrite an `import()` here, so a script element resolves the page's import map. */
function importModule(): Promise< Exports > {
	return new Promise( ( resolve, reject ) => {
		const script = Object.assign( document.createElement( 'script' ), {
			type: 'module',
			nonce: document.querySelector< HTMLElement >( 'script[nonce]' )?.nonce ?? '',
			onerror: reject,
		} );
		const type = 'wp-block-refresh/interactivity';
		const report = `document.dispatchEvent( new CustomEvent( '${ type }', { detail } ) );`;
		script.text = `import * as detail from '${ MODULE }'; ${ report }`;
		document.addEventListener( type, ( event ) => resolve( ( event as CustomEvent ).detail ), {
			once: true,
		} );
		document.head.appendChild( script ).remove();
	} );
}

async function connect(): Promise< Islands | undefined > {
	const module = await importModule();
	const apis = module.privateApis( CONSENT );
	const vdoms = apis.initialVdom ?? ( await apis.initialVdomPromise );
	const isUsable = [ apis.toVdom, apis.getRegionRootFragment, apis.render ].every( Boolean );
	return isUsable && vdoms ? new Islands( module, apis, vdoms ) : undefined;
}

/** Without the API on the page, directives are plain attributes. */
export function hasInteractivity(): boolean {
	const importMap = document.querySelector( 'script[type=importmap]' )?.textContent ?? '';
	return importMap.replaceAll( '\\/', '/' ).includes( `"${ MODULE }"` );
}

let connection: Promise< Islands | undefined > | undefined;

/** Resolves to nothing if this version of WordPress lacks what it takes. */
export const loadIslands = (): Promise< Islands | undefined > =>
	Promise.race( [
		( connection ??= connect().catch( () => undefined ) ),
		new Promise< undefined >( ( resolve ) => setTimeout( resolve, LOAD_LIMIT_MS ) ),
	] );
