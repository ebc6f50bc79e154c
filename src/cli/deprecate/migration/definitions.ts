// What the definition of an attribute says.
import type * as t from '@babel/types';
import { dataOf, nodeOf, propertyOf, type Data } from '../read/values';

/** Definitions, by the attribute's name. */
export type Attributes = Map< string, t.Node >;

export const fieldIn = ( definition: t.Node, key: string ): t.Node | undefined =>
	nodeOf( propertyOf( definition, key ) );

export function dataIn( definition: t.Node, key: string ): Data | undefined {
	const field = fieldIn( definition, key );
	return field && dataOf( field );
}

export const isInComment = ( definition: t.Node | undefined ): boolean =>
	!! definition && ! fieldIn( definition, 'source' );

const listIn = ( definition: t.Node, key: string ) => [ dataIn( definition, key ) ?? [] ].flat();

/** The types that WordPress tells apart. An attribute with none takes any value. */
export const typesOf = ( definition: t.Node ): Data[] =>
	listIn( definition, 'type' )
		.map( ( it ) => ( it === 'rich-text' ? 'string' : it ) )
		.map( ( it ) => ( it === 'integer' ? 'number' : it ) );

export const enumOf = ( definition: t.Node ): Data[] => listIn( definition, 'enum' );

/** Whether every value of the old attribute is one that the new attribute takes. */
export function fits( old: t.Node, current: t.Node ): boolean {
	const isWithin = ( read: typeof typesOf ) => {
		const [ before, now ] = [ read( old ), read( current ) ];
		return (
			! now.length || ( before.length > 0 && before.every( ( it ) => now.includes( it ) ) )
		);
	};
	const columns = ( definition: t.Node ) => Object.keys( dataIn( definition, 'query' ) ?? {} );
	return (
		isWithin( typesOf ) &&
		isWithin( enumOf ) &&
		columns( old ).every( ( key ) => columns( current ).includes( key ) )
	);
}

export const without = ( all: Attributes, names: string[] ): Attributes =>
	new Map( [ ...all ].filter( ( [ name ] ) => ! names.includes( name ) ) );
