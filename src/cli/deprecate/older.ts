// What a new deprecation means for those that a block has already.
import type * as t from '@babel/types';
import type { Migration } from './migration';
import { fieldIn } from './migration/definitions';
import { wordsUsedBy } from './read/fingerprint';
import { isName } from './read/scopes';
import { nodesIn, parentOf, placeOf, textOf, unwrap } from './read/script';
import { dataOf, entriesOf, nodeOf, propertyOf, resolve } from './read/values';
import { isChained, isGuarded, isSame, type Deprecation } from './read/version';
import { attempt, quoted } from './refusal';
import { itemHolding, type Guards, type Slot } from './write/list';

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

/** Those of these attributes that a deprecation's `isEligible` names. */
function askedAbout( { object, version }: Deprecation, names: string[] ): string[] {
	const test = version && fieldIn( object, 'isEligible' );
	const words = ( test ? nodesIn( resolve( test ) ) : [] ).map( ( node ) =>
		isName( node ) ? node.name : node.type === 'StringLiteral' && node.value
	);
	return names.filter( ( name ) => words.includes( name ) );
}

const attributesOf = ( { version }: Deprecation ) =>
	version?.attributes ? entriesOf( version.attributes ) : new Map();

/**
 * WordPress tries every version whose `isEligible` says yes, and the last match wins. One that asks
 * about an attribute which later content has would match that content, and drop what it does not know.
 */
export function guardOlder( older: Deprecation[], migration: Migration, slot: Slot ) {
	const { unread, newInComment, inComment } = migration;
	const changed = [ ...newInComment, ...unread.map( ( { name } ) => name ) ];
	const guards: Guards = new Map();
	const decisions: string[] = [];

	for ( const deprecation of older.filter( ( it ) => askedAbout( it, changed ).length ) ) {
		const { item, object } = deprecation;
		const [ own, call ] = [ attributesOf( deprecation ), parentOf( object )! ];
		const guarded = isGuarded( call ) ? call.arguments.slice( 1 ).map( dataOf ) : [];
		const names = inComment.filter( ( it ) => ! own?.has( it ) && ! guarded.includes( it ) );
		if ( names.length && own && slot.kind === 'list' && parentOf( item ) === slot.node ) {
			guards.set( object, names );
		} else if ( names.length ) {
			decisions.push(
				`Check that the isEligible in ${ placeOf( resolve( object ) ) } says no to blocks that later versions saved, or they lose the attributes that it lacks.`
			);
		}
	}
	return { guards, decisions };
}

/** A new attribute must not have the name by which an older deprecation knows its own blocks. */
export function findReusedNames(
	older: Deprecation[],
	{ steps, newInComment }: Migration
): string[] {
	const added = newInComment.filter(
		( name ) => ! steps.some( ( { from, to } ) => from !== undefined && to === name )
	);
	return older.flatMap( ( deprecation ) =>
		askedAbout( deprecation, added )
			.filter( ( name ) => attributesOf( deprecation )?.has( name ) )
			.map(
				( name ) =>
					`The deprecation in ${ placeOf( resolve( deprecation.object ) ) } had ${ quoted( name ) } too, so its blocks cannot always be told from new ones. Choose another name.`
			)
	);
}
