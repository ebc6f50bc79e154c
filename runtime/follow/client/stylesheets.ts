import { allDocuments, onFrameLoad } from '../../shared/frames';

const newestUrlByPath = new Map< string, string >();
const outgoingLinks = new WeakSet< HTMLLinkElement >();
const outgoingByIncoming = new WeakMap< HTMLLinkElement, HTMLLinkElement[] >();

/**
 * Points every link to this file at its new version, in every frame, present and future.
 * The URL's query is what tells versions apart.
 */
export function swapStylesheet( url: URL ): void {
	if ( newestUrlByPath.size === 0 ) {
		// The editor builds each new preview frame from the markup that came with the page, which
		// has the old URL.
		onFrameLoad( swapStaleLinks );
	}
	newestUrlByPath.set( url.pathname, url.href );
	swapStaleLinks();
}

export const hasStylesheet = ( url: URL ): boolean =>
	allLinks().some( ( link ) => pathOf( link ) === url.pathname );

const allLinks = () =>
	allDocuments().flatMap( ( each ) => [
		...each.querySelectorAll< HTMLLinkElement >( 'link[rel~="stylesheet"][href]' ),
	] );

function swapStaleLinks() {
	for ( const link of allLinks() ) {
		const newest = newestUrlByPath.get( pathOf( link ) );
		if ( newest && newest !== link.href && ! outgoingLinks.has( link ) ) {
			replaceLink( link, newest );
		}
	}
}

function pathOf( link: HTMLLinkElement ): string {
	try {
		return new URL( link.href ).pathname;
	} catch {
		return '';
	}
}

/** The old sheet stays until the new one has loaded, so nothing is ever drawn unstyled. */
function replaceLink( link: HTMLLinkElement, href: string ) {
	const incoming = link.cloneNode() as HTMLLinkElement;
	// After two quick saves `link` may itself be loading, with an older one behind it.
	const outgoing = [ link, ...( outgoingByIncoming.get( link ) ?? [] ) ];
	outgoingByIncoming.set( incoming, outgoing );
	outgoingLinks.add( link );

	incoming.href = href;
	incoming.addEventListener( 'load', () =>
		outgoing.splice( 0 ).forEach( ( old ) => old.remove() )
	);
	link.after( incoming );
}
