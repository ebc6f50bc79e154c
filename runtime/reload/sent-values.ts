/** Decides whether a request has sent what a form field holds. When in doubt, it has not. */
import { parseHtml } from '../shared/html';

/** One value in a request's body, and the keys that lead to it: `a[b]=1` has the keys `a` and `b`. */
export interface SentValue {
	keys: string[];
	value: string;
}

/** An input, a select, a textarea or editable content. */
export type Field = HTMLElement &
	Partial< HTMLInputElement & Pick< HTMLSelectElement, 'selectedOptions' > >;

/** A text of this many characters is unlikely to be in an unrelated request by chance. */
const DISTINCTIVE_LENGTH = 8;

const keysOf = ( name: string ): string[] => name.match( /[^[\]]+/g ) ?? [];

function parseJson( text: string ): unknown {
	try {
		return /^\s*[[{]/.test( text ) ? JSON.parse( text ) : undefined;
	} catch {
		return undefined;
	}
}

function flatten( data: unknown, keys: string[] ): SentValue[] {
	if ( data instanceof File ) {
		return [ { keys, value: data.name } ];
	}
	if ( typeof data === 'object' && data !== null ) {
		return Object.entries( data ).flatMap( ( [ key, it ] ) => flatten( it, [ ...keys, key ] ) );
	}
	// A form field may itself hold JSON, as the Customizer's do.
	const value = String( data ?? '' );
	const nested = parseJson( value );
	return [ { keys, value }, ...( nested ? flatten( nested, keys ) : [] ) ];
}

/** Reads a body that is JSON or a form, in any of the types that `fetch` takes for those. */
export function readSentValues( body: unknown ): SentValue[] {
	if ( typeof body === 'string' ) {
		const json = parseJson( body );
		return json ? flatten( json, [] ) : readSentValues( new URLSearchParams( body ) );
	}
	return body instanceof FormData || body instanceof URLSearchParams
		? [ ...body ].flatMap( ( [ name, value ] ) => flatten( value, keysOf( name ) ) )
		: [];
}

/** The values that were sent under the field's name, its id, or its setting in the Customizer. */
function sentUnderName( field: Field, sent: SentValue[] ): string[] {
	const names = [ field.name, field.id, field.dataset.customizeSettingLink ]
		.map( ( name ) => keysOf( name ?? '' ) )
		.filter( ( name ) => name.length );
	return sent
		.filter( ( { keys } ) => {
			const all = keys.flatMap( keysOf );
			return names.some( ( name ) => name.every( ( key ) => all.includes( key ) ) );
		} )
		.map( ( { value } ) => value );
}

function wasBoxSent( box: Field, sent: SentValue[] ): boolean {
	const values = sentUnderName( box, sent );
	const isSentAsChecked = values.some( ( it ) => it === box.value || /^(true|1)$/.test( it ) );
	if ( box.checked || values.length ) {
		return isSentAsChecked === box.checked;
	}
	// A form leaves an unchecked box out, so the evidence is that the form's other fields were sent.
	const others = ( [ ...( box.form?.elements ?? [] ) ] as Field[] ).filter(
		( it ) =>
			it.name &&
			! it.matches(
				':disabled, button, [type=submit], [type=button], [type=checkbox], [type=radio]'
			)
	);
	return (
		!! box.name &&
		others.length > 0 &&
		others.every( ( it ) => sentUnderName( it, sent ).length > 0 )
	);
}

/** Forms change line endings, and editable content is sent as markup. */
function plainText( text: string, isMarkup: boolean ): string {
	return ( isMarkup ? parseHtml( text ).body.textContent : text ).replace( /\s+/g, '' );
}

export function wasSent( field: Field, sent: SentValue[] ): boolean {
	if ( field.type === 'checkbox' ) {
		return wasBoxSent( field, sent );
	}
	const named = sentUnderName( field, sent );
	if ( field.type === 'radio' ) {
		// Of a group, only the checked button has a value to lose.
		return field.checked ? named.includes( field.value! ) : named.length > 0;
	}
	const chosen = field.selectedOptions
		? [ ...field.selectedOptions ].map( ( { value } ) => value )
		: field.files && [ ...field.files ].map( ( { name } ) => name );
	if ( chosen ) {
		return named.length > 0 && chosen.every( ( value ) => named.includes( value ) );
	}
	const text = plainText( field.value ?? field.textContent, false );
	const candidates = text.length < DISTINCTIVE_LENGTH ? named : sent.map( ( it ) => it.value );
	return candidates.some( ( value ) => plainText( value, field.value === undefined ) === text );
}
