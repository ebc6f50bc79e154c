// Compares a block with its previous version, and works out the files to write. It writes none.
import { isDeepStrictEqual } from 'node:util';
import type * as t from '@babel/types';
import { planMigration, type Migration } from './migration';
import { savesInnerBlocks } from './migration/markup';
import type { Rename } from './migration/renames';
import { findReusedNames, guardOlder, migratedNamesOf, reviewOlder } from './older';
import { findBlock, type Block } from './read/block';
import { exportOf } from './read/origins';
import { placeOf, scriptOf, type Script, type Snapshot } from './read/script';
import { resolve, valueAt } from './read/values';
import {
	deprecationsOf,
	differences,
	isCopyOf,
	isSame,
	readDeprecation,
	savesNothing,
	VERSION_KEYS,
	type Version,
} from './read/version';
import { attempt, listed, quoted, Refusal } from './refusal';
import { adviseOnRenames } from './renamed';
import { helpersOf, type Draft } from './write/deprecation';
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
	/** Whether PHP renders the block, as far as its settings tell. */
	isRendered: boolean;
}

/** Why no deprecation is written. */
export interface NoPlan {
	sentence: string;
	/** Missing if the block has not changed. */
	migration?: Migration;
	decisions: string[];
}

export interface Task {
	name: string;
	previous: Block;
	current: Block;
	renames: Rename[];
	/** Whether both versions have run, with every branch of `save`, and nothing was harmed. */
	isHarmless: boolean;
}

type Copy = Pick< Draft, 'version' | 'additions' >;

const homeOf = ( { settings }: Block ) => scriptOf( resolve( settings, 'save' ) );

export function findBoth( name: string, before: Snapshot, now: Snapshot ): [ Block, Block ] {
	const current = findBlock( now, name );
	const ifRenamed = () => adviseOnRenames( before, now, name ).map( ( it ) => `${ it }.` )[ 0 ];
	if ( ! current ) {
		throw new Refusal(
			ifRenamed() ??
				`Found no block ${ name } in this project: no block.json and no call of registerBlockType has that name.`
		);
	}
	const previous = findBlock( before, name );
	if ( ! previous ) {
		throw new Refusal(
			ifRenamed() ??
				`${ name } does not exist at ${ before.ref }, so it has no previous version there. Name another commit with --from.`
		);
	}
	return [ previous, current ];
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
function findUnlistedCopy( home: Script, slug: string, count: number, copy: Copy ) {
	const { snapshot } = home;
	return Array.from(
		{ length: count },
		( _, index ) => `${ stemFor( home, slug ) }-v${ index + 1 }`
	)
		.flatMap( ( stem ) => EXTENSIONS.map( ( extension ) => stem + extension ) )
		.filter( ( file ) => snapshot.read( file ) )
		.find( ( file ) => {
			const object = attempt( () => exportedBy( snapshot.script( file ) ) );
			return (
				object &&
				isCopyOf( readDeprecation( object ).version, copy.version, copy.additions )
			);
		} );
}

/** Reads the result as if it were on disk. Its first deprecation has to be the previous version. */
function verify( name: string, copy: Copy, current: Block, placed: Placed ) {
	const after = homeOf( current ).snapshot.withFiles( placed.files );
	const isRight = attempt( () => {
		const block = findBlock( after, name );
		const object = placed.linesToAdd && exportedBy( after.script( placed.file ) );
		const first = object
			? readDeprecation( object )
			: block && deprecationsOf( block.settings )[ 0 ];
		return (
			isCopyOf( first?.version, copy.version, copy.additions ) &&
			isSame( block?.version, current.version )
		);
	} );
	if ( ! isRight ) {
		throw new Refusal(
			`A copy of the previous version of ${ name } in ${ after.label( placed.file ) } would not do what the original did, so this deprecation has to be written by hand.`
		);
	}
}

/** The settings that differ, in the source or only as the versions run. */
function changesOf( previous: Block, current: Block ): string[] {
	const inSource = differences( previous.version, current.version );
	return VERSION_KEYS.filter(
		( key ) =>
			inSource.includes( key ) ||
			( key !== 'save' &&
				! isDeepStrictEqual( previous.additions[ key ], current.additions[ key ] ) )
	);
}

function copyOf( { version, additions }: Block, { readFromMarkup }: Migration ): Copy {
	const attributes = { ...additions.attributes, ...readFromMarkup };
	return {
		version,
		additions: {
			...additions,
			attributes: Object.keys( attributes ).length ? attributes : undefined,
		},
	};
}

export function planDeprecation( task: Task ): Plan | NoPlan {
	const { name, previous, current } = task;
	const [ before, now ] = [ previous, current ].map( ( block ) => homeOf( block ).snapshot );
	// This also refuses code that cannot be followed, in which a change would go unnoticed.
	checkAssets( previous.version, now );
	const changed = changesOf( previous, current );
	if ( ! changed.length ) {
		return {
			sentence: `${ name } has the same save, attributes, supports and apiVersion as at ${ before.ref }, so there is no deprecation to write. If the change is committed, name an earlier commit with --from.`,
			decisions: [],
		};
	}
	// An invalid block keeps its inner blocks, so a deprecation would only hasten the loss.
	if (
		savesInnerBlocks( previous.version ) &&
		! savesInnerBlocks( current.version ) &&
		! task.isHarmless
	) {
		throw new Refusal(
			`${ name } no longer saves its inner blocks, so they would be deleted when a post is saved, with or without a deprecation. Have its save return <InnerBlocks.Content />, as a dynamic block's can too, and run this again.`
		);
	}

	const migration = planMigration( previous, current, task.renames );
	const copy = copyOf( previous, migration );
	const existing = deprecationsOf( current.settings );
	const earlier = attempt( () => deprecationsOf( previous.settings ) ) ?? [];
	// An identical deprecation that the block already had at the earlier commit is for older
	// content, and has its own migration, so it does not count.
	const [ twins, earlierTwins ] = [ existing, earlier ].map( ( list ) =>
		list.filter( ( { version } ) => isCopyOf( version, copy.version, copy.additions ) )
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
		return { sentence: `${ fact }.`, migration, decisions: [] };
	}

	// Only `isEligible` makes WordPress try a deprecation on a block that stays valid.
	const staysValid = savesNothing( previous.version ) && savesNothing( current.version );
	const isNeedless = task.isHarmless && ! migration.decisions.length;
	if ( ! migration.unread.length && ( staysValid || isNeedless ) ) {
		const reason = staysValid
			? 'WordPress would never run a deprecation'
			: 'it needs no deprecation';
		return {
			sentence: `Since ${ before.ref }, ${ name } has changed its ${ listed( changed ) }, but its stored blocks stay valid, so ${ reason }.`,
			migration,
			decisions: [ ...migration.decisions, ...findReusedNames( existing, migration ) ],
		};
	}

	const [ slug, home, slot ] = [
		name.split( '/' )[ 1 ],
		homeOf( current ),
		findSlot( current.settings ),
	];
	const number = nextNumber( existing.map( ( { object } ) => object ) );
	const unlisted =
		slot.kind === 'manual' && findUnlistedCopy( scriptOf( slot.node ), slug, number, copy );
	if ( unlisted ) {
		throw new Refusal(
			`${ now.label( unlisted ) } already holds ${ name } as it was at ${ before.ref }. Check that it comes first in the block's "deprecated".`
		);
	}

	const { older, decisions } = reviewOlder( [ earlier, existing ], migration, slot );
	const guarded = guardOlder( existing, migration, slot );
	const placed = place( {
		...copy,
		migration,
		number,
		slug,
		slot,
		home,
		older,
		guards: guarded.guards,
	} );
	verify( name, copy, current, placed );
	return {
		...placed,
		changed,
		migration,
		slot,
		chainedCount: older.length,
		decisions: [
			...migration.decisions,
			...decisions,
			...guarded.decisions,
			...findReusedNames( existing, migration ),
		],
		isRendered: current.hasRenderFile || savesNothing( current.version ),
	};
}
