/**
 * Which elements the page's classic scripts have taken charge of. No API lists an element's
 * listeners, and many scripts run before this one. So their source is searched for the selectors
 * that they look elements up by, which also tells which new elements they would have found.
 */
import { request } from '../../shared/leaving';
import { thePage } from '../../shared/page';
import { isRouter } from '../../platform/wordpress/islands';
import { isActiveScript } from './scripts';

export interface Claims {
	/** A script of a theme or a plugin looks this element up. */
	isSought( element: Element ): boolean;
	/** Any script does, WordPress's own too. */
	isSoughtByAny( element: Element ): boolean;
}

const STRING = /\\?(['"`])([^\n]{1,200}?)\\?\1/.source;
const after = ( call: RegExp ) => new RegExp( `${ call.source }\\(\\s*${ STRING }`, 'g' );

/** Each pattern has the text of a string in its second group. */
const LOOKUPS: Array< [ RegExp, ( text: string ) => string ] > = [
	// const ITEM = '.accordion-item';
	[ /(['"`])([a-z]*(?:[.#][A-Za-z_-]|\[data-)[^\n]{0,200}?)\\?\1/g, String ],
	// jQuery( 'nav a' )
	[ after( /(?:document\.(?:querySelector(?:All)?|getElementsByTagName)|\$|jQuery)/ ), String ],
	[ after( /getElementById/ ), ( id ) => `[id="${ id }"]` ],
	[ after( /getElementsByClassName/ ), ( names ) => `.${ names.replaceAll( ' ', '.' ) }` ],
	[ after( /getElementsByName/ ), ( name ) => `[name="${ name }"]` ],
];

const CORE = /\/wp-(includes|admin)\/|^wp-/;
/** The dev server's client, and WordPress's packages, which act only when they are called. */
const PASSIVE =
	/\/block-refresh[^/]*\/|wp-block-refresh\/dist\/|\/@vite\/|\/wp-includes\/js\/dist\//;

function isSelector( text: string ): boolean {
	try {
		document.documentElement.matches( text );
		// An unclosed bracket is valid at the end of a selector, but not in a list of them.
		return !! document.documentElement.matches( `${ text }, :root` );
	} catch {
		return false;
	}
}

function findSelectors( code: string ): string[] {
	const found = LOOKUPS.flatMap( ( [ pattern, toSelector ] ) =>
		[ ...code.matchAll( pattern ) ].map( ( match ) =>
			toSelector( match[ 2 ].replace( /\\(?=['"])/g, '' ) )
		)
	);
	return [ ...new Set( found ) ].filter(
		( it ) => ! it.includes( 'data-wp-' ) && isSelector( it )
	);
}

const selectorsByUrl = new Map< string, Promise< string[] > >();

async function readSelectors( url: string ): Promise< string[] > {
	try {
		const code = await ( await request( url, { cache: 'force-cache' } ) ).text();
		// What a view module does to its markup, the Interactivity API does again after a patch.
		return /from\s*['"]@wordpress\/interactivity['"]/.test( code ) ? [] : findSelectors( code );
	} catch {
		return [];
	}
}

/** The URLs of the script files that have run, with the modules that they import. */
export function loadedScripts(): string[] {
	const resources = performance.getEntriesByType( 'resource' ) as PerformanceResourceTiming[];
	return [
		...[ ...document.scripts ].flatMap( ( { src } ) => src || [] ),
		...resources.flatMap( ( it ) => ( it.initiatorType === 'script' ? it.name : [] ) ),
	];
}

export const hasRouter = (): boolean => loadedScripts().some( isRouter );

/** A script from elsewhere, or one that PHP prints, may count each request for it. */
function isReadable( url: string ): boolean {
	const { origin, pathname } = new URL( url );
	const isFile = /\.[cm]?[jt]sx?$|\/load-scripts\.php$/.test( pathname );
	const modules = [ ...document.scripts ].filter( ( it ) => it.type === 'module' && it.src );
	const origins = [ location.origin, ...modules.map( ( { src } ) => new URL( src ).origin ) ];
	return isFile && origins.includes( origin ) && ! PASSIVE.test( url );
}

export async function readClaims(): Promise< Claims > {
	const files = [ ...new Set( loadedScripts() ) ].filter( isReadable ).map( async ( url ) => {
		if ( ! selectorsByUrl.has( url ) ) {
			selectorsByUrl.set( url, readSelectors( url ) );
		}
		return { name: url, selectors: await selectorsByUrl.get( url )! };
	} );
	const inline = [ ...document.scripts ]
		.filter( ( script ) => isActiveScript( script ) && ! /json|map|rules/.test( script.type ) )
		.map( ( { id, text } ) => ( { name: id, selectors: findSelectors( text ) } ) );
	const sources = [ ...inline, ...( await Promise.all( files ) ) ];

	const selectorsOf = ( isCore: boolean ) =>
		sources.flatMap( ( it ) => ( CORE.test( it.name ) === isCore ? it.selectors : [] ) );
	const matcher = ( selectors: string[] ) => {
		const list = [ ...new Set( selectors ) ].join();
		return ( element: Element ) => !! list && element.matches( list );
	};
	// WordPress's own scripts look for bare tags only within the parts of the admin that they know.
	const ofCore = selectorsOf( true ).filter( ( it ) => /[.#]/.test( it ) );
	return {
		isSought: matcher( selectorsOf( false ) ),
		isSoughtByAny: matcher( [ ...selectorsOf( false ), ...ofCore ] ),
	};
}

declare module '../../shared/page' {
	interface Page {
		listenedTo: WeakSet< EventTarget >;
	}
}

function watchListeners(): WeakSet< EventTarget > {
	const targets = new WeakSet< EventTarget >();
	const { prototype } = EventTarget;
	Element.prototype.addEventListener = function (
		this: Element,
		...args: Parameters< EventTarget[ 'addEventListener' ] >
	) {
		targets.add( this );
		prototype.addEventListener.apply( this, args );
	};
	return targets;
}

/** The elements that have got a listener since the first call. */
export const listenedTo = () => ( thePage().listenedTo ??= watchListeners() );

const HANDLERS = [ 'onclick', 'onchange', 'oninput', 'onsubmit', 'onkeydown' ] as const;

/** Whether a script is known to have given this element a listener, or jQuery's data. */
export const isBound = ( element: Element ): boolean =>
	listenedTo().has( element ) ||
	Object.keys( element ).some( ( key ) => /^jQuery\d+$/.test( key ) ) ||
	HANDLERS.some(
		( name ) => ( element as HTMLElement )[ name ] && ! element.hasAttribute( name )
	);
