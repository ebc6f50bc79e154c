export const delay = ( milliseconds: number ): Promise< void > =>
	new Promise( ( resolve ) => setTimeout( resolve, milliseconds ) );

/**
 * A promise that never resolves. A listener returns it to stop a bundler that waits for the
 * listener and would then reload the page.
 */
export const never = (): Promise< never > => new Promise( () => {} );

/**
 * Calls `ask` at growing intervals. Resolves to its first truthy result, or to undefined after
 * `limit` milliseconds.
 */
export async function poll< Value >(
	ask: () => Value | Promise< Value >,
	limit = Infinity
): Promise< Value | undefined > {
	const start = performance.now();
	for (;;) {
		const answer = await ask();
		const elapsed = performance.now() - start;
		if ( answer || elapsed > limit ) {
			return answer || undefined;
		}
		await delay( Math.min( 25 + elapsed / 4, 300 ) );
	}
}

/** Calls back once the page's markup has been parsed, and at once if it has been. */
export function whenParsed( callback: () => void ): void {
	if ( document.readyState === 'loading' ) {
		document.addEventListener( 'DOMContentLoaded', () => callback() );
	} else {
		callback();
	}
}
