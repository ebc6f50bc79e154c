import { thePage } from './page';
import { mayBeLeaving, wasCutOff } from './leaving';

declare module './page' {
	interface Page {
		/** Each link that is on its way out, and the one that takes its place. */
		successors: WeakMap< Element, Element >;
	}
}

const successors = () => ( thePage().successors ??= new WeakMap() );
const fileOf = ( link: HTMLLinkElement ) => link.href.replace( /[?#].*/, '' );

export const isBeingReplaced = ( link: HTMLLinkElement ): boolean => successors().has( link );

/** After two quick saves, the link that is replaced may itself be loading, with an older one behind it. */
function removePredecessors( link: HTMLLinkElement ): void {
	for ( const old of link.parentElement?.querySelectorAll( 'link' ) ?? [] ) {
		if ( successors().get( old ) === link ) {
			removePredecessors( old );
			old.remove();
		}
	}
}

/**
 * The old stylesheet stays until the new one has loaded, so nothing is ever drawn unstyled. If a new
 * version of the same file fails to load, the last working one stays.
 */
export function replaceLink( old: HTMLLinkElement, incoming: HTMLLinkElement ): void {
	successors().set( old, incoming );
	incoming.addEventListener( 'load', () => removePredecessors( incoming ) );
	incoming.addEventListener( 'error', async () => {
		if ( mayBeLeaving() && ( await wasCutOff() ) ) {
			// A link loads again when it is put back into the page.
			const { parentNode, nextSibling } = incoming;
			incoming.remove();
			parentNode?.insertBefore( incoming, nextSibling );
		} else if ( fileOf( incoming ) !== fileOf( old ) ) {
			removePredecessors( incoming );
		}
	} );
	old.before( incoming );
}
