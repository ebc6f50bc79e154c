export const delay = ( milliseconds: number ): Promise< void > =>
	new Promise( ( resolve ) => setTimeout( resolve, milliseconds ) );

/** For a bundler that waits for our listener, and would then reload the page by itself. */
export const never = (): Promise< never > => new Promise( () => {} );

/** Asks ever more slowly. Resolves to the first truthy answer, or to undefined after `limit` ms. */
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
