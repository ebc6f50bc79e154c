// What a new deprecation means for those that a block has already.
import type * as t from '@babel/types';
import { quoted, type Migration } from './migration';
import { wordsUsedBy } from './read/fingerprint';
import { placeOf, textOf, unwrap } from './read/script';
import { nodeOf, propertyOf, resolve } from './read/values';
import { isChained, isSame, type Deprecation } from './read/version';
import { attempt } from './refusal';
import { itemHolding, type Slot } from './write/list';

/** The words in a deprecation's own `migrate`, and in those that the list adds to it. */
export function migratedNamesOf( { item, object, version }: Deprecation ): Set< string > {
	const inner = unwrap( item );
	const code = [
		version ? nodeOf( propertyOf( object, 'migrate' ) ) : object,
		...( isChained( inner ) ? inner.arguments.slice( 1 ) : [] ),
	];
	return new Set(
		code.flatMap( ( node ) => [
			...( ( node && attempt( () => wordsUsedBy( node ) ) ) ?? [] ),
		] )
	);
}

const sourceOf = ( { object }: Deprecation ) => textOf( resolve( object ) ).replace( /\s+/g, '' );

/**
 * Deprecations do not chain, so each older one has to run the new `migrate` too. Returns the items
 * of the list that will, and what is wrong with the others.
 */
export function reviewOlder( [ before, now ]: Deprecation[][], { steps }: Migration, slot: Slot ) {
	const renames = steps.filter( ( { from } ) => from !== undefined );
	const earlier = new Map( before.map( ( it ) => [ sourceOf( it ), it ] ) );
	const decisions: string[] = [];
	const upToDate: ( t.Node | undefined )[] = [];

	for ( const deprecation of now ) {
		const where = placeOf( resolve( deprecation.object ) );
		const then = earlier.get( sourceOf( deprecation ) );
		if ( then?.version && ! isSame( deprecation.version, then.version ) ) {
			decisions.push(
				`The older deprecation in ${ where } uses code that has changed since, so it may no longer match its content. Give it a copy of that code.`
			);
		}
		// A deprecation that was added or edited since that commit may already do the rename.
		// Renaming twice would lose the value.
		const names = migratedNamesOf( deprecation );
		const done = renames.filter(
			( { to } ) => names.has( to ) && ! ( then && migratedNamesOf( then ).has( to ) )
		);
		if ( done.length && slot.kind === 'list' ) {
			const item = itemHolding( slot.node, deprecation.item );
			const isCertain =
				item &&
				steps.every( ( { to } ) => names.has( to ) ) &&
				( ! then || done.every( ( { from } ) => names.has( from! ) ) );
			upToDate.push( item );
			if ( ! isCertain ) {
				const all = steps.map( ( { to } ) => quoted( to ) ).join( ' and ' );
				decisions.push(
					`Check that the deprecation in ${ where } migrates to ${ all } exactly once.`
				);
			}
		}
	}
	if ( steps.length && slot.kind === 'manual' && slot.hasList ) {
		decisions.push(
			'WordPress runs only the migrate of the version that matches, so make each older deprecation run the new one too.'
		);
	}
	const items = steps.length && slot.kind === 'list' ? ( slot.node.elements as t.Node[] ) : [];
	return { older: items.filter( ( item ) => ! upToDate.includes( item ) ), decisions };
}
