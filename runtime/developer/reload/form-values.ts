/** Compares the front end's forms with what they held before the user touched the page. */

type Field = Element & Partial< HTMLInputElement & Pick< HTMLSelectElement, 'selectedOptions' > >;

/** Losing a search term does not matter. */
export const SEARCH = '[type=search], [role=search] *';

const savedValues = new Map< Field, string >();
const seenForms = new WeakSet< Element >();

function valueOf( field: Field ): string {
	if ( field.type === 'checkbox' || field.type === 'radio' ) {
		return field.checked ? 'checked' : '';
	}
	return field.selectedOptions
		? [ ...field.selectedOptions ].map( ( { value } ) => value ).join()
		: field.value!;
}

const fieldsIn = ( part: ParentNode ): Field[] =>
	[ ...part.querySelectorAll( 'input, select, textarea' ) ].filter(
		( it ) => ! it.matches( `${ SEARCH }, [type=submit], [type=button]` )
	);

/** A field that a script adds to a form, as a picker does for each choice, was empty before. */
const savedValueOf = ( field: Field ) =>
	savedValues.get( field ) ??
	( field.form && seenForms.has( field.form ) ? '' : valueOf( field ) );

/** Call it when the user touches the page, before the page's own listeners run. */
export function rememberValues( page: ParentNode ): void {
	fieldsIn( page ).forEach( ( field ) => savedValues.set( field, savedValueOf( field ) ) );
	page.querySelectorAll( 'form' ).forEach( ( form ) => seenForms.add( form ) );
}

export const isRemembered = ( element: Element ): boolean => savedValues.has( element );

/** @return A function that marks the values which this part of the page has now as saved. */
export function prepareToSaveValues( part: Element ): () => void {
	const values = fieldsIn( part )
		.filter( isRemembered )
		.map( ( field ) => [ field, valueOf( field ) ] as const );
	return () => values.forEach( ( entry ) => savedValues.set( ...entry ) );
}

export const hasChangedValues = (): boolean =>
	[ ...savedValues.keys(), ...fieldsIn( document ) ].some(
		( field ) => valueOf( field ) !== savedValueOf( field )
	);
