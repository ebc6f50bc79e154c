import { repointForRouter } from '../../platform/wordpress/islands';
import { allDocuments, onFrameLoad } from '../../shared/frames';
import { isBeingReplaced, replaceLink } from '../../shared/replace-link';
import { hasRouter } from '../site/claims';
import { renewInCache } from './browser-cache';
import { importedStylesheets, swapImports } from './imported-stylesheets';

const newestUrlByPath = new Map< string, string >();
/** The addresses that PHP gave the stylesheets that have been swapped. */
const printedUrls = new Set< string >();

const pathOf = ( address: string ) =>
	URL.canParse( address ) ? new URL( address ).pathname : '';

const linksIn = ( page: Document ) => [
	...page.querySelectorAll< HTMLLinkElement >( 'link[rel~="stylesheet"][href]' ),
];

/** The addresses that the page and its frames link to or import. */
export const stylesheetUrls = (): string[] =>
	allDocuments().flatMap( ( page ) => [
		...linksIn( page ).map( ( { href } ) => href ),
		...importedStylesheets( page ),
	] );

const pathsOf = ( urls: URL[] ) => new Set( urls.map( ( { pathname } ) => pathname ) );

/** @param former The URLs that its earlier versions had. */
export function hasStylesheet( url: URL, former: URL[] = [] ): boolean {
	const paths = pathsOf( [ url, ...former ] );
	return stylesheetUrls().some( ( address ) => paths.has( pathOf( address ) ) );
}

/**
 * Points every link to this file, and every import of it, at its new version, in every frame, present
 * and future. The URL's query is what tells versions apart, or else a hash in the file's name.
 */
export function swapStylesheet( url: URL, former: URL[] = [] ): void {
	if ( newestUrlByPath.size === 0 ) {
		// The editor builds each new preview frame from the markup that came with the page, which
		// has the old URL.
		onFrameLoad( swapStale );
	}
	const paths = pathsOf( [ url, ...former ] );
	// The page may know names from before a restart of the dev server.
	newestUrlByPath.forEach(
		( newest, path ) => paths.has( pathOf( newest ) ) && paths.add( path )
	);
	if ( ! newestUrlByPath.has( url.pathname ) ) {
		stylesheetUrls()
			.filter( ( address ) => pathOf( address ) === url.pathname )
			.forEach( ( address ) => printedUrls.add( address ) );
	}
	paths.forEach( ( path ) => newestUrlByPath.set( path, url.href ) );
	swapStale();
	[ ...printedUrls ].filter( ( it ) => pathOf( it ) === url.pathname ).forEach( renewInCache );
}

function findNewer( address: string ): string | undefined {
	const newest = newestUrlByPath.get( pathOf( address ) );
	return newest === address ? undefined : newest;
}

function swapStale(): void {
	for ( const page of allDocuments() ) {
		for ( const link of linksIn( page ) ) {
			const href = findNewer( link.href );
			if ( href && hasRouter() ) {
				repointForRouter( link, href );
			} else if ( href && ! isBeingReplaced( link ) ) {
				replaceLink( link, Object.assign( link.cloneNode() as HTMLLinkElement, { href } ) );
			}
		}
		swapImports( page, findNewer );
		page.addEventListener( 'load', afterLoad, { capture: true } );
	}
}

/** A stylesheet that is swapped later brings the old addresses of its imports back. */
function afterLoad( { target }: Event ): void {
	const { nodeName, ownerDocument } = target as Element;
	if ( [ 'LINK', 'STYLE' ].includes( nodeName ) ) {
		swapImports( ownerDocument, findNewer );
	}
}
