/** Applies the difference between two versions of an element's attributes to the live element. */

export const changedAttributes = ( old: Element, next: Element ): string[] =>
	[ ...new Set( [ ...old.getAttributeNames(), ...next.getAttributeNames() ] ) ].filter(
		( name ) => old.getAttribute( name ) !== next.getAttribute( name )
	);

/** Gives `live` the attribute as `next` has it. Setting `src` again would restart what it shows. */
export function copyAttribute( name: string, next: Element, live: Element ): void {
	// As a node, since `setAttribute` refuses names that the parser accepts, such as `@click`.
	const attribute = next.getAttributeNode( name );
	if ( ! attribute ) {
		live.removeAttribute( name );
	} else if ( live.getAttribute( name ) !== attribute.value ) {
		live.setAttributeNode( document.importNode( attribute ) );
	}
}

export function patchAttributes( old: Element, next: Element, live: Element ): void {
	for ( const name of changedAttributes( old, next ) ) {
		// Scripts add classes to the body and its like, and those stay.
		if ( name === 'class' && live.getAttribute( name ) !== old.getAttribute( name ) ) {
			const isNew = ( it: string ) => ! old.classList.contains( it );
			live.classList.remove(
				...[ ...old.classList ].filter( ( it ) => ! next.classList.contains( it ) )
			);
			live.classList.add( ...[ ...next.classList ].filter( isNew ) );
		} else {
			copyAttribute( name, next, live );
		}
	}
}
