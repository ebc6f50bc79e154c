// Works out what has to happen to a block of the previous version for the current one to use it.
import { isDeepStrictEqual } from 'node:util';
import type * as t from '@babel/types';
import type { Block } from '../read/block';
import { fingerprintOf, wordsUsedBy } from '../read/fingerprint';
import { allOf } from '../read/running';
import { removedSupports, STORED_BY, suppliedBy } from '../read/supports';
import { dataOf, type Data } from '../read/values';
import { differences, savesNothing } from '../read/version';
import { listed, quoted } from '../refusal';
import {
	dataIn,
	enumOf,
	fieldIn,
	fits,
	isInComment,
	typesOf,
	without,
	type Attributes,
} from './definitions';
import { classCodeOf, findFilled } from './markup';
import { findRenames, type Rename } from './renames';

/** An attribute that `migrate` sets. */
export interface Step {
	to: string;
	/** Its previous name, if it was renamed. */
	from?: string;
	convertTo?: 'number' | 'string';
	/** What it gets if it has no value. */
	fallback?: Data;
	/** Whether that is what the previous `save` wrote in its place, and not its default. */
	isFixed?: boolean;
}

/** An attribute in the block's comment that the current version does not read, or not always. */
export interface Unread {
	name: string;
	/** What tells the previous values from those that later versions store under this name. */
	type?: string;
	values?: Data[];
}

export interface Migration {
	steps: Step[];
	unread: Unread[];
	/** Whether the previous `save` may write a class that the current one does not. */
	mayMoveClass: boolean;
	/** New attributes that the deprecation reads from the previous markup, with their definitions. */
	readFromMarkup: Record< string, Data >;
	/** The block's own attributes in the comment of either version, and of the current one only. */
	inComment: string[];
	newInComment: string[];
	/** What only the developer can decide, a sentence or two each. */
	decisions: string[];
}

function conversionOf( old: t.Node, current: t.Node ): Step[ 'convertTo' ] {
	const change = `${ typesOf( old ) } to ${ typesOf( current ) }`;
	return ( { 'string to number': 'number', 'number to string': 'string' } as const )[ change ];
}

function unreadAfterNarrowing( name: string, old: t.Node ): Unread {
	const [ types, values ] = [ typesOf( old ), enumOf( old ) ];
	const type =
		types.length === 1 ? String( types[ 0 ] ).replace( /array|null/, 'object' ) : undefined;
	return values.length ? { name, values } : { name, type };
}

function hasOtherDefault( old: t.Node, current: t.Node ): boolean {
	const [ before, now ] = [ old, current ].map( ( definition ) => {
		const value = fieldIn( definition, 'default' );
		const data = value && dataOf( value );
		if ( data === undefined ) {
			return value && fingerprintOf( value );
		}
		return conversionOf( old, current ) ? String( data ) : data;
	} );
	return ! isDeepStrictEqual( before, now );
}

const supportsOf = ( block: Block ): Record< string, Data > | undefined => {
	const entries = allOf( block, 'supports' );
	// An entry that code computes counts as switched on.
	return (
		entries &&
		Object.fromEntries( [ ...entries ].map( ( [ key, it ] ) => [ key, dataOf( it ) ?? true ] ) )
	);
};

class Planner {
	readonly migration: Migration = {
		steps: [],
		unread: [],
		mayMoveClass: false,
		readFromMarkup: {},
		inComment: [],
		newInComment: [],
		decisions: [],
	};
	/** Whether the previous `save` uses an attribute whose default has changed. */
	private hasSavedDefault = false;
	private readonly changed: string[];

	constructor(
		private readonly before: Block,
		private readonly now: Block,
		private readonly given: Rename[]
	) {
		this.changed = differences( before.version, now.version );
		const [ old, current ] = [ before, now ].map( ( block ) => allOf( block, 'attributes' ) );
		if ( old && current ) {
			this.compareAll( old, current );
		} else if ( this.changed.includes( 'attributes' ) ) {
			this.migration.steps.push( ...given );
			this.migration.unread.push( ...given.map( ( { from } ) => ( { name: from } ) ) );
			this.ask(
				'The attributes have changed, but code computes them. If one was renamed, removed or given a default, handle it in migrate.'
			);
		}
		this.compareSupportsAndClasses( current );
	}

	private ask( decision: string ) {
		this.migration.decisions.push( decision );
	}

	private compareAll( old: Attributes, current: Attributes ) {
		const { before, now, migration } = this;
		let lost = without( old, [ ...current.keys() ] );
		let gained = without( current, [ ...old.keys() ] );
		const renames: Rename[] = [];
		const take = ( found: Rename[] ) => {
			renames.push( ...found );
			lost = without(
				lost,
				found.map( ( { from } ) => from )
			);
			gained = without(
				gained,
				found.map( ( { to } ) => to )
			);
		};
		take( this.given.filter( ( { from, to } ) => lost.has( from ) && gained.has( to ) ) );
		take( findRenames( before, now, lost, gained ) );
		const filled = findFilled( before.version, now.version, gained, old );

		for ( const [ to, definition ] of current ) {
			const from = renames.find( ( rename ) => rename.to === to )?.from;
			const previous = old.get( from ?? to );
			const step: Step = { to, from };
			// WordPress gives a migrated block no defaults but those of the deprecation.
			if (
				fieldIn( definition, 'default' ) &&
				! ( previous && fieldIn( previous, 'default' ) )
			) {
				step.fallback = dataIn( definition, 'default' );
				if ( step.fallback === undefined ) {
					this.ask(
						`The attribute ${ quoted( to ) } has a new default that code computes. Set it in migrate, since a migrated block gets no defaults.`
					);
				}
			}
			if ( previous ) {
				this.compare( step, previous, definition );
			}
			const { isReadable, value } = filled.get( to ) ?? {};
			if ( isReadable ) {
				migration.readFromMarkup[ to ] = dataOf( definition )!;
			}
			if ( value !== undefined ) {
				Object.assign( step, { fallback: value, isFixed: true } );
			} else if ( isReadable === false && step.fallback === undefined ) {
				this.ask(
					`The attribute ${ quoted( to ) } may stand where save wrote fixed text. Set it in migrate, or that text is dropped when a post is saved.`
				);
			}
			if ( from !== undefined || step.convertTo || step.fallback !== undefined ) {
				migration.steps.push( step );
			}
		}
		for ( const [ name, definition ] of lost ) {
			if ( isInComment( definition ) ) {
				migration.unread.push( { name } );
			}
			const hint = gained.size
				? ' If it has a new name, remove this deprecation and give --rename.'
				: '';
			this.ask(
				`The attribute ${ quoted( name ) } is gone. Carry its value over in migrate, or it is dropped when a post is saved.${ hint }`
			);
		}

		// Older content can have these although its deprecation does not define them.
		const shared = [
			...suppliedBy( STORED_BY ),
			...Object.keys( before.additions.attributes ?? {} ),
		];
		const [ earlier, later ] = [ old, current ].map( ( all ) =>
			[ ...all.keys() ].filter( ( name ) => isInComment( all.get( name ) ) )
		);
		migration.inComment = [ ...new Set( [ ...earlier, ...later ] ) ].filter(
			( it ) => ! shared.includes( it )
		);
		migration.newInComment = later.filter( ( it ) => ! earlier.includes( it ) );
	}

	/** For an attribute that both versions have. It completes `step`. */
	private compare( step: Step, old: t.Node, current: t.Node ) {
		const [ name, label ] = [ step.from ?? step.to, quoted( step.to ) ];
		const isNarrower = ! fits( old, current );
		if ( isInComment( old ) && ( step.from !== undefined || ! isInComment( current ) ) ) {
			this.migration.unread.push( { name } );
		} else if ( isInComment( old ) && isNarrower ) {
			this.migration.unread.push( unreadAfterNarrowing( name, old ) );
		}

		step.convertTo = conversionOf( old, current );
		if ( step.convertTo ) {
			step.fallback = dataIn( current, 'default' );
		}
		const takes = ( value: Data ) => {
			const converted =
				step.convertTo === 'number' ? Number( value || NaN ) : String( value );
			return enumOf( current ).length
				? enumOf( current ).includes( converted )
				: ! Number.isNaN( converted );
		};
		const convertsAll = enumOf( old ).length
			? enumOf( old ).every( takes )
			: step.convertTo === 'string' && ! enumOf( current ).length;
		if ( isNarrower && ! ( step.convertTo && convertsAll ) ) {
			this.ask(
				`The attribute ${ label } no longer takes all the values that it did. ${
					step.convertTo
						? `Its migrate makes a ${ step.convertTo } of each, so check that this suits them all.`
						: 'Convert them in migrate.'
				}`
			);
		}

		const { save } = this.before.version;
		if ( isInComment( old ) && hasOtherDefault( old, current ) ) {
			if ( save && wordsUsedBy( save ).has( name ) ) {
				this.hasSavedDefault = true;
			} else if ( fieldIn( old, 'default' ) && ! this.changed.includes( 'save' ) ) {
				this.ask(
					`The default of ${ label } has changed, and so has every stored block that left it alone. No deprecation can tell those from new blocks, so keep the old default and set the new value in a variation with isDefault.`
				);
			}
		}
		if (
			! isInComment( current ) &&
			savesNothing( this.now.version ) &&
			! savesNothing( this.before.version )
		) {
			this.ask(
				`The attribute ${ label } is read from markup that the block no longer saves. Remove its "source", or it is dropped when a post is saved.`
			);
		}
	}

	private compareSupportsAndClasses( current: Attributes | undefined ) {
		const { before, now } = this;
		const [ old, supports ] = [ before, now ].map( supportsOf );
		const removed = old && supports ? removedSupports( old, supports ) : [];
		for ( const { features, attributes } of removed ) {
			const names = attributes.filter( ( name ) => ! current?.has( name ) );
			if ( names.length ) {
				const { unread } = this.migration;
				unread.push(
					...names
						.filter( ( name ) => ! unread.some( ( it ) => it.name === name ) )
						.map( ( name ) => ( { name } ) )
				);
				this.ask(
					`The block no longer supports ${ listed( features.map( quoted ) ) }, which it stored in ${ listed( names.map( quoted ) ) }. Carry those values over in migrate, or they have no effect once a post is saved.`
				);
			}
		}

		if ( ! savesNothing( before.version ) && ! savesNothing( now.version ) ) {
			const [ earlier, later ] = [ before.version, now.version ].map( classCodeOf );
			this.migration.mayMoveClass =
				earlier.some( ( it ) => this.hasSavedDefault || ! later.includes( it ) ) ||
				removed.length > 0 ||
				( supports?.className === false && old?.className !== false );
		}
	}
}

/** Of the `given` renames, it uses those that fit the block. */
export const planMigration = ( before: Block, now: Block, given: Rename[] ): Migration =>
	new Planner( before, now, given ).migration;
