// Compares a block with its previous version, and works out the files to write. It writes none.
import type * as t from '@babel/types';
import { planMigration, quoted, type Migration } from './migration';
import { migratedNamesOf, reviewOlder } from './older';
import { findBlock, type Block } from './read/block';
import { changedFilters } from './read/filters';
import { exportOf } from './read/origins';
import { placeOf, scriptOf, type Script, type Snapshot } from './read/script';
import { resolve, valueAt } from './read/values';
import { deprecationsOf, differences, isSame, readDeprecation, type Version } from './read/version';
import { attempt, Refusal } from './refusal';
import { helpersOf } from './write/deprecation';
import { findSlot, type Slot } from './write/list';
import { EXTENSIONS, nextNumber, place, stemFor, type Placed } from './write/place';

export interface Plan extends Placed {
	/** The settings that have changed. */
	changed: string[];
	migration: Migration;
	/** How many older deprecations now run the new `migrate` too. */
	chainedCount: number;
	/** What is left to the developer, a sentence or two each. */
	decisions: string[];
	slot: Slot;
}

const homeOf = ( { settings }: Block ) => scriptOf( resolve( settings, 'save' ) );

function findBoth( name: string, before: Snapshot, now: Snapshot ): [ Block, Block ] {
	const current = findBlock( now, name );
	if ( ! current ) {
		throw new Refusal(
			`Found no block ${ name } in this project: no block.json and no call of registerBlockType has that name.`
		);
	}
	const previous = findBlock( before, name );
	if ( ! previous ) {
		throw new Refusal(
			`${ name } does not exist at ${ before.ref }, so it has no previous version there. Name another commit with --from.`
		);
	}
	return [ previous, current ];
}

/** Refuses if a changed filter may concern the block. One that names only others is left to check. */
function checkFilters( name: string, before: Snapshot, now: Snapshot ): string[] {
	const filters = changedFilters( before, now );
	const filter =
		filters.find( ( it ) => ! it.blocks.length || it.blocks.includes( name ) ) ?? filters[ 0 ];
	if ( ! filter ) {
		return [];
	}
	const fact = `The filter of ${ filter.hook } in ${ placeOf( filter.call ) } has changed since ${ before.ref }`;
	if ( ! filter.blocks.length || filter.blocks.includes( name ) ) {
		throw new Refusal(
			`${ fact }, and WordPress applies today's filters to deprecations too, so a copy of the previous version may not match stored content.`
		);
	}
	return [ `${ fact }. It names only other blocks, but check that it leaves ${ name } alone.` ];
}

/** An image or a stylesheet stays an import, so it has to be what it was. */
function checkAssets( previous: Version, now: Snapshot ) {
	const contentOf = ( bytes?: Buffer ) => bytes?.toString( 'latin1' ).replaceAll( '\r\n', '\n' );
	for ( const { origin } of helpersOf( previous ).all.values() ) {
		if ( origin.kind === 'asset' ) {
			const { snapshot } = origin.importer;
			if (
				contentOf( snapshot.read( origin.source ) ) !==
				contentOf( now.read( origin.source ) )
			) {
				throw new Refusal(
					`The previous version imports ${ now.label( origin.source ) }, which has changed or gone since ${ snapshot.ref } and cannot be copied as code. Restore it, and give the new one another name.`
				);
			}
		}
	}
}

const exportedBy = ( script: Script ): t.Node | undefined =>
	attempt( () => valueAt( exportOf( script, 'default' ) ) );

/** A file that an earlier run wrote, and left to the developer to add to the list. */
function findUnlistedCopy( home: Script, slug: string, count: number, previous: Version ) {
	const { snapshot } = home;
	return Array.from(
		{ length: count },
		( _, index ) => `${ stemFor( home, slug ) }-v${ index + 1 }`
	)
		.flatMap( ( stem ) => EXTENSIONS.map( ( extension ) => stem + extension ) )
		.filter( ( file ) => snapshot.read( file ) )
		.find( ( file ) => {
			const object = attempt( () => exportedBy( snapshot.script( file ) ) );
			return object && isSame( readDeprecation( object ).version, previous );
		} );
}

/** Reads the result as if it were on disk. Its first deprecation has to be the previous version. */
function verify( name: string, previous: Block, current: Block, placed: Placed ) {
	const after = homeOf( current ).snapshot.withFiles( placed.files );
	const isRight = attempt( () => {
		const block = findBlock( after, name );
		const object = placed.linesToAdd && exportedBy( after.script( placed.file ) );
		const first = object
			? readDeprecation( object )
			: block && deprecationsOf( block.settings )[ 0 ];
		return (
			isSame( first?.version, previous.version ) && isSame( block?.version, current.version )
		);
	} );
	if ( ! isRight ) {
		throw new Refusal(
			`A copy of the previous version of ${ name } in ${ after.label( placed.file ) } would not do what the original did, so this deprecation has to be written by hand.`
		);
	}
}

/** Returns a sentence instead, if there is nothing to do. */
export function planDeprecation( name: string, before: Snapshot, now: Snapshot ): Plan | string {
	const [ previous, current ] = findBoth( name, before, now );
	const filterDecisions = checkFilters( name, before, now );
	// This also refuses code that cannot be followed, in which a change would go unnoticed.
	checkAssets( previous.version, now );
	const changed = differences( previous.version, current.version );
	if ( ! changed.length ) {
		return `${ name } has the same save, attributes, supports and apiVersion as at ${ before.ref }, so it needs no deprecation. If the change is committed, name an earlier commit with --from.`;
	}

	const migration = planMigration( previous, current );
	const existing = deprecationsOf( current.settings );
	const earlier = attempt( () => deprecationsOf( previous.settings ) ) ?? [];
	// An identical deprecation that the block already had at the earlier commit is for older
	// content, and has its own migration, so it does not count.
	const [ twins, earlierTwins ] = [ existing, earlier ].map( ( list ) =>
		list.filter( ( { version } ) => isSame( version, previous.version ) )
	);
	if ( twins.length > earlierTwins.length ) {
		const [ twin ] = twins;
		const fact = `${ placeOf( resolve( twin.object ) ) } already holds ${ name } as it was at ${ before.ref }`;
		const needed = migration.steps.map( ( { to } ) => to );
		const missing = needed.filter( ( it ) => ! migratedNamesOf( twin ).has( it ) );
		if ( missing.length ) {
			throw new Refusal(
				`${ fact }, but does not migrate to ${ missing.map( quoted ).join( ' and ' ) }. Add that, or remove the deprecation and run this again.`
			);
		}
		return `${ fact }.`;
	}

	const [ slug, home, slot ] = [
		name.split( '/' )[ 1 ],
		homeOf( current ),
		findSlot( current.settings ),
	];
	const number = nextNumber( existing.map( ( { object } ) => object ) );
	const unlisted =
		slot.kind === 'manual' &&
		findUnlistedCopy( scriptOf( slot.node ), slug, number, previous.version );
	if ( unlisted ) {
		throw new Refusal(
			`${ now.label( unlisted ) } already holds ${ name } as it was at ${ before.ref }. Check that it comes first in the block's "deprecated".`
		);
	}

	const { older, decisions } = reviewOlder( [ earlier, existing ], migration, slot );
	const placed = place( {
		version: previous.version,
		migration,
		number,
		slug,
		slot,
		home,
		older,
	} );
	verify( name, previous, current, placed );
	return {
		...placed,
		changed,
		migration,
		slot,
		chainedCount: older.length,
		decisions: [ ...migration.decisions, ...decisions, ...filterDecisions ],
	};
}
