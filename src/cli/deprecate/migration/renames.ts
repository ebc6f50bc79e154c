// Tells a renamed attribute from one that went while another came.
import { isDeepStrictEqual } from 'node:util';
import type * as t from '@babel/types';
import type { Block } from '../read/block';
import { fingerprintOf, nodesUsedBy } from '../read/fingerprint';
import { isName } from '../read/scopes';
import { closest, fieldOf, parentOf, textOf } from '../read/script';
import { attempt } from '../refusal';
import { dataIn, fieldIn, fits, type Attributes } from './definitions';

export interface Rename {
	from: string;
	to: string;
}

/** The code that shows what a use of an attribute is for. */
function contextOf( use: t.Node ): string | undefined {
	const node = closest(
		use,
		( each ) =>
			/^(JSXAttribute|VariableDeclarator|ObjectPattern)$|Statement$/.test( each.type ) ||
			fieldOf( each ) === 'children' ||
			parentOf( each )?.type === 'ObjectExpression'
	);
	// Destructuring says nothing about it.
	if ( ! node || node.type === 'ObjectPattern' ) {
		return undefined;
	}
	// Every control has a `value`, so it takes the other props to tell which one this is.
	const tag = closest( node, ( { type } ) => /^JSX(Opening)?Element$/.test( type ) );
	if ( tag?.type === 'JSXOpeningElement' && /^<\s*[A-Z]/.test( textOf( tag ) ) ) {
		return textOf( tag );
	}
	return ( tag?.type === 'JSXElement' ? textOf( tag.openingElement ) : '' ) + textOf( node );
}

/** Whether the new attribute stands where the old one did: in `save`, or else all over `edit`. */
function isUsedAlike( before: Block, now: Block, from: string, to: string ): boolean {
	const names = [ from, to ].map( ( name ) => name.toLowerCase() );
	const usesIn = ( { settings }: Block, key: string, attribute: string ) => {
		const code = fieldIn( settings, key );
		return ( ( code && attempt( () => nodesUsedBy( code ) ) ) ?? [] )
			.filter( ( node ) => isName( node ) && node.name === attribute )
			.flatMap( ( node ) => contextOf( node ) ?? [] )
			.map( ( text ) =>
				text
					.replace( /[\w$]+/g, ( word ) =>
						names.includes( word.toLowerCase() ) ? '#' : word
					)
					.replace( /[\s'";,]/g, '' )
			);
	};
	const [ inSave, inEdit ] = [ 'save', 'edit' ].map( ( key ) => {
		const current = usesIn( now, key, to );
		return usesIn( before, key, from ).map( ( use ) => current.includes( use ) );
	} );
	return inSave.length
		? inSave.includes( true )
		: inEdit.length > 0 && ! inEdit.includes( false );
}

/**
 * One attribute going while another of its type comes does not make a rename. Both also have to
 * be read from the same markup, or be used in the same way.
 */
export function findRenames(
	before: Block,
	now: Block,
	lost: Attributes,
	gained: Attributes
): Rename[] {
	const pairs = [ ...lost ].flatMap( ( [ from, old ] ) =>
		[ ...gained ]
			.filter( ( [ , current ] ) => fits( old, current ) )
			.filter( ( [ to, current ] ) => {
				if (
					fieldIn( old, 'source' ) &&
					fingerprintOf( old ) === fingerprintOf( current )
				) {
					return true;
				}
				return (
					isDeepStrictEqual( dataIn( old, 'source' ), dataIn( current, 'source' ) ) &&
					isUsedAlike( before, now, from, to )
				);
			} )
			.map( ( [ to ] ) => ( { from, to } ) )
	);
	return pairs.filter( ( pair ) =>
		pairs.every( ( it ) => it === pair || ( it.from !== pair.from && it.to !== pair.to ) )
	);
}
