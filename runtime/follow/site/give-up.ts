/** Thrown while a patch is planned, when only a page load is sure to give the right result. */
import type { Cause } from '../../../src/shared/causes';
export class ReloadNeeded extends Error {
	declare message: Cause;
}

export function giveUp( cause: Cause ): never {
	throw new ReloadNeeded( cause );
}

/** Names an element as a selector would, for a message. */
export function describe( element: Element ): string {
	const id = element.getAttribute( 'id' );
	const [ name ] = element.classList;
	return element.localName + ( id ? `#${ id }` : name ? `.${ name }` : '' );
}
