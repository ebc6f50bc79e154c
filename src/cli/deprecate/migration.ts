// Works out what has to happen to the previous version's attributes for the current one to use them.
import { isDeepStrictEqual } from 'node:util';
import type * as t from '@babel/types';
import type { Block } from './read/block';
import { fingerprintOf, nodesUsedBy } from './read/fingerprint';
import { isName } from './read/scopes';
import { closest, fieldOf, parentOf, textOf } from './read/script';
import { dataOf, entriesOf, nodeOf, propertyOf, type Data } from './read/values';
import { attempt } from './refusal';

export interface Migration {
	/** Each attribute that `migrate` sets: from another if it was renamed, and else to its default. */
	steps: { to: string; from?: string; fallback?: Data }[];
	/** Attributes in the block's comment that the current version no longer reads from there. */
	staleInComment: string[];
	/** What only the developer can decide, a sentence each. */
	decisions: string[];
}

type Attributes = Map< string, t.Node >;

/** A name in quotes, which is safe in a terminal and in a line comment. */
export const quoted = ( name: string ): string =>
	JSON.stringify( name ).replace( /[\p{Cc}\u2028\u2029]/gu, '?' );

const fieldIn = ( definition: t.Node, key: string ) => nodeOf( propertyOf( definition, key ) );

function dataIn( definition: t.Node, key: string ): Data | undefined {
	const field = fieldIn( definition, key );
	return field && dataOf( field );
}

/** Whether every value of the old attribute is one that the new attribute takes. */
function fits( old: t.Node, current: t.Node ): boolean {
	const listed = ( definition: t.Node, key: string ) =>
		[ dataIn( definition, key ) ?? [] ]
			.flat()
			.map( ( it ) => ( key === 'type' && it === 'rich-text' ? 'string' : it ) )
			.map( ( it ) => ( key === 'type' && it === 'integer' ? 'number' : it ) );
	const isWithin = ( key: string ) => {
		const [ before, now ] = [ listed( old, key ), listed( current, key ) ];
		return (
			! now.length || ( before.length > 0 && before.every( ( it ) => now.includes( it ) ) )
		);
	};
	const columns = ( definition: t.Node ) => Object.keys( dataIn( definition, 'query' ) ?? {} );
	return (
		isWithin( 'type' ) &&
		isWithin( 'enum' ) &&
		columns( old ).every( ( key ) => columns( current ).includes( key ) )
	);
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
function findRenames( before: Block, now: Block, lost: Attributes, gained: Attributes ) {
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

export function planMigration( before: Block, now: Block ): Migration {
	const migration: Migration = { steps: [], staleInComment: [], decisions: [] };
	const { steps, staleInComment, decisions } = migration;
	const nodes = [ before.version.attributes, now.version.attributes ];
	const [ old, current ] = nodes.map( ( node ) => ( node ? entriesOf( node ) : new Map() ) ) as (
		Attributes | undefined
	)[];
	if ( ! old || ! current ) {
		if ( new Set( nodes.map( ( node ) => node && fingerprintOf( node ) ) ).size > 1 ) {
			decisions.push(
				'The attributes have changed, but code computes them. If one was renamed, removed or given a default, handle it in migrate.'
			);
		}
		return migration;
	}

	const without = ( all: Attributes, others: Attributes ) =>
		new Map( [ ...all ].filter( ( [ name ] ) => ! others.has( name ) ) );
	const lost = without( old, current );
	const renames = findRenames( before, now, lost, without( current, old ) );

	for ( const [ to, definition ] of current ) {
		const from = renames.find( ( rename ) => rename.to === to )?.from;
		const previous = old.get( from ?? to );
		// WordPress gives a migrated block no defaults but those of the deprecation.
		const needsDefault =
			fieldIn( definition, 'default' ) && ! ( previous && fieldIn( previous, 'default' ) );
		const fallback = needsDefault ? dataIn( definition, 'default' ) : undefined;
		if ( from || fallback !== undefined ) {
			steps.push( { to, from, fallback } );
		}
		if ( needsDefault && fallback === undefined ) {
			decisions.push(
				`The attribute ${ quoted( to ) } has a new default that code computes. Set it in migrate, since a migrated block gets no defaults.`
			);
		}
		if (
			previous &&
			! fieldIn( previous, 'source' ) &&
			( from || fieldIn( definition, 'source' ) )
		) {
			staleInComment.push( from ?? to );
		}
		if ( previous && ! fits( previous, definition ) ) {
			decisions.push(
				`The attribute ${ quoted( to ) } no longer takes all the values that it did. Convert them in migrate.`
			);
		}
	}
	for ( const name of lost.keys() ) {
		if ( ! renames.some( ( { from } ) => from === name ) ) {
			decisions.push(
				`The attribute ${ quoted( name ) } is gone. Carry its value over in migrate, or it is dropped when a post is saved.`
			);
		}
	}
	return migration;
}
