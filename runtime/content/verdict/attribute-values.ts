/** Compares the values of block attributes. */
import { isPlainObject, type Fields } from '../../shared/values';
import type { AttributeSchema } from '../../platform/wordpress';

const isRichText = ( value: unknown ): boolean =>
	typeof ( value as Fields | undefined )?.toHTMLString === 'function';

export const isText = ( value: unknown ): boolean =>
	typeof value === 'string' || isRichText( value );

type CompareText = ( a: unknown, b: unknown ) => boolean;

function compare( a: unknown, b: unknown, compareText: CompareText ): boolean {
	if ( Object.is( a, b ) ) {
		return true;
	}
	if ( Array.isArray( a ) && Array.isArray( b ) ) {
		return a.length === b.length && a.every( ( it, i ) => compare( it, b[ i ], compareText ) );
	}
	if ( isPlainObject( a ) && isPlainObject( b ) ) {
		const keys = Object.keys( { ...a, ...b } );
		return keys.every( ( key ) => compare( a[ key ], b[ key ], compareText ) );
	}
	return [ a, b ].every( ( it ) => it === undefined || isText( it ) ) && compareText( a, b );
}

/** Deep equality, where rich text is compared by its HTML and a missing key equals `undefined`. */
export const isSameValue = ( a: unknown, b: unknown ): boolean =>
	compare( a, b, ( x, y ) => typeof x === typeof y && String( x ) === String( y ) );

function normalize( text: unknown ): string {
	// The content of a template loads nothing and runs nothing.
	const template = document.createElement( 'template' );
	template.innerHTML = String( text ?? '' );
	return template.innerHTML.replace( /(\s|&nbsp;)+/g, ' ' ).trim();
}

/** The same, but allowing for how saving and parsing change the entities and white space of text. */
export const isEquivalentValue = ( a: unknown, b: unknown ): boolean =>
	compare( a, b, ( x, y ) => String( x ) === String( y ) || normalize( x ) === normalize( y ) );

export function isBlank( value: unknown ): boolean {
	if ( Array.isArray( value ) || isPlainObject( value ) ) {
		return Object.values( value ).every( isBlank );
	}
	return value === undefined || ( isText( value ) && String( value ) === '' );
}

/** What code takes for "not set". */
export const isEmptyValue = ( value: unknown ): boolean =>
	value === null || value === false || isBlank( value );

export const filterFields = ( fields: Fields, keeps: ( key: string, value: unknown ) => unknown ) =>
	Object.fromEntries( Object.entries( fields ).filter( ( entry ) => keeps( ...entry ) ) );

/** The values of `after` that differ from those of `before`. A removed one is `undefined`. */
export function changesBetween( before: Fields, after: Fields ): Fields {
	const keys = Object.keys( { ...before, ...after } );
	const changed = keys.filter( ( key ) => ! isSameValue( before[ key ], after[ key ] ) );
	return Object.fromEntries( changed.map( ( key ) => [ key, after[ key ] ] ) );
}

function isOfType( value: unknown, type: string ): boolean {
	switch ( type ) {
		case 'string':
		case 'rich-text':
			return isText( value );
		case 'integer':
		case 'number':
			return typeof value === 'number';
		case 'boolean':
			return typeof value === 'boolean';
		case 'array':
			return Array.isArray( value );
		case 'object':
			return isPlainObject( value );
		case 'null':
			return value === null;
	}
	return true;
}

/** Whether code that was written for this schema can be handed the value. */
export const fitsSchema = ( value: unknown, { type, enum: choices }: AttributeSchema = {} ) =>
	value === undefined ||
	( ( ! type || [ type ].flat().some( ( it ) => isOfType( value, it ) ) ) &&
		( choices?.includes( value ) ?? true ) );
