import type { Difference, Registry, Target } from './registry';
import { isEqual, isSameSequence } from './values';

/** One step in the history of a list. */
export interface Change {
	list: List;
	kind: Target[ 'kind' ];
	name?: string;
	/** Its place in a page load. */
	clock: number;
	/** What was added. Missing if WordPress refused it. */
	item?: object;
	/** For an addition whose name was taken: makes the call again, once the name is free. */
	retry?: () => void;
}

let clock = 0;
export const tick = (): number => ++clock;

const changeByItem = new WeakMap< object, Change >();

/**
 * One ordered list of a registry, and its history.
 *
 * Invariant: replaying the changes of live modules, merged by clock with those observed from other
 * code, gives what a page load would. So an update never works out an inverse: it replays.
 */
export class List {
	/** What the registry held when we last read or wrote it. */
	items: object[] = [];
	/** A tracked call has changed the registry since the last replay. */
	isDirty = false;

	private foreignChanges: Change[] = [];
	private ownChanges: Change[] = [];
	private ownNames = new Set< string | undefined >();
	private inheritedFrom: unknown;

	constructor(
		readonly registry: Registry,
		readonly scope: string
	) {}

	has( name: string | undefined ): boolean {
		return this.items.some( ( item ) => this.registry.nameOf( item ) === name );
	}

	/** Adds to the history whatever other code has done since we last looked. */
	observe(): void {
		const { registry, scope } = this;
		const source = registry.inheritance?.source( scope );
		if ( source && source !== this.inheritedFrom ) {
			this.foreignChanges = this.foreignChanges.filter( ( { kind } ) => kind !== 'inherit' );
			this.addForeign( { kind: 'inherit' } );
			this.items = this.inherit( this.items, registry.read( scope ) );
		}
		const before = this.items;
		this.accept();
		if ( isSameSequence( before, this.items ) ) {
			return;
		}

		const { added, removed, replaced } = this.compareWith( before );
		for ( const pair of replaced ) {
			if ( registry.isDerived?.( pair.before, pair.after ) ) {
				this.attach( changeByItem.get( pair.before ), pair.after );
				continue;
			}
			added.push( pair.after );
			if ( registry.duplicates !== 'replace' ) {
				removed.push( pair.before );
			}
		}
		removed.forEach( ( item ) => this.observeRemoval( item ) );
		const isAdded = new Set( added );
		for ( const item of this.items.filter( ( candidate ) => isAdded.has( candidate ) ) ) {
			this.attach( this.addForeign( { kind: 'add', name: registry.nameOf( item ) } ), item );
		}
	}

	/** Takes the registry as it is now for known, and adds nothing to the history. */
	accept(): void {
		this.items = this.registry.read( this.scope );
		this.inheritedFrom = this.registry.inheritance?.source( this.scope );
	}

	/** Completes the changes of a tracked call that has just returned. */
	record( change: Change, before: object[], retry: () => void ): void {
		this.ownNames.add( change.name );
		this.isDirty = true;
		if ( change.kind !== 'add' ) {
			return;
		}
		const named = this.items.filter( ( item ) => this.registry.nameOf( item ) === change.name );
		const item = named.find( ( candidate ) => ! before.includes( candidate ) );
		if ( item ) {
			this.attach( change, item );
		} else if ( named.length && this.registry.duplicates === 'refused' ) {
			change.retry = retry;
		}
	}

	/** Makes the registry hold what a page load with these changes of ours would. */
	replay( ownChanges: Change[] ): void {
		if ( ! this.isDirty && isSameSequence( ownChanges, this.ownChanges ) ) {
			return;
		}
		this.ownChanges = ownChanges;
		let items: object[] = [];
		for ( const change of this.history() ) {
			items = this.applyChange( items, change );
		}
		const { priorityOf } = this.registry;
		this.write(
			priorityOf ? items.sort( ( a, b ) => priorityOf( a ) - priorityOf( b ) ) : items
		);
		this.isDirty = false;
	}

	/** Puts back the items of `before` that were replaced by their equals. */
	keepUnchanged( before: object[] ): void {
		const { isEquivalent = isEqual } = this.registry;
		const kept = new Map< object, object >();
		for ( const pair of this.compareWith( before ).replaced ) {
			if ( isEquivalent( pair.before, pair.after ) ) {
				this.attach( changeByItem.get( pair.after ), pair.before );
				kept.set( pair.after, pair.before );
			}
		}
		this.write( this.items.map( ( item ) => kept.get( item ) ?? item ) );
	}

	/** Whether other code removes what `change` adds and puts its own in place, often a copy. */
	isOverridden( change: Change, isSameOwner: ( other: Change ) => boolean ): boolean {
		const item = this.items.find( ( it ) => this.registry.nameOf( it ) === change.name );
		const winner = item && changeByItem.get( item );
		const history = this.history();
		return (
			!! winner &&
			! isSameOwner( winner ) &&
			history.indexOf( winner ) > history.indexOf( change )
		);
	}

	compareWith( before: object[] ): Difference< object > {
		const { nameOf } = this.registry;
		const [ had, has ] = [ new Set( before ), new Set( this.items ) ];
		const removed = before.filter( ( item ) => ! has.has( item ) );
		const added: object[] = [];
		const successors = new Map< object, object >();
		for ( const item of this.items.filter( ( candidate ) => ! had.has( candidate ) ) ) {
			const index = removed.findIndex( ( old ) => nameOf( old ) === nameOf( item ) );
			if ( index < 0 ) {
				added.push( item );
			} else {
				successors.set( removed.splice( index, 1 )[ 0 ], item );
			}
		}
		const survivors = before
			.map( ( item ) => successors.get( item ) ?? item )
			.filter( ( item ) => has.has( item ) );
		return {
			scope: this.scope,
			added,
			removed,
			replaced: [ ...successors ].map( ( [ old, after ] ) => ( { before: old, after } ) ),
			isReordered: ! isSameSequence(
				survivors,
				this.items.filter( ( item ) => ! added.includes( item ) )
			),
		};
	}

	private history(): Change[] {
		return [ ...this.foreignChanges, ...this.ownChanges ].sort( ( a, b ) => a.clock - b.clock );
	}

	private applyChange( items: object[], change: Change ): object[] {
		const { nameOf, duplicates } = this.registry;
		const isNamed = ( item: object ) => nameOf( item ) === change.name;
		if ( change.kind === 'inherit' ) {
			return this.inherit( items, this.items );
		}
		if ( change.kind === 'remove' ) {
			return change.name === undefined ? [] : items.filter( ( item ) => ! isNamed( item ) );
		}
		const index = duplicates === 'kept' ? -1 : items.findIndex( isNamed );
		if ( index >= 0 && duplicates === 'refused' ) {
			return items;
		}
		if ( change.retry ) {
			this.write( this.items.filter( ( item ) => ! isNamed( item ) ) );
			const before = this.items;
			change.retry();
			change.retry = undefined;
			this.accept();
			this.attach(
				change,
				this.items.find( ( item ) => isNamed( item ) && ! before.includes( item ) )
			);
		}
		if ( change.item ) {
			items[ index < 0 ? items.length : index ] = change.item;
		}
		return items;
	}

	/** WordPress copies inherited items, so take its copies from `existing` where it has them. */
	private inherit( items: object[], existing: object[] ): object[] {
		return ( this.registry.inheritance?.apply( this.scope, items ) ?? items ).map( ( item ) =>
			items.includes( item )
				? item
				: ( existing.find( ( it ) => isEqual( it, item ) ) ?? item )
		);
	}

	private write( items: object[] ): void {
		if ( ! isSameSequence( items, this.registry.read( this.scope ) ) ) {
			this.registry.write( this.scope, items );
		}
		this.accept();
	}

	private observeRemoval( item: object ): void {
		const name = this.registry.nameOf( item );
		// Components add and remove hooks all the time. What never met ours leaves no history.
		const isUnrelated = changeByItem.has( item ) && ! this.ownNames.has( name );
		if ( isUnrelated ) {
			this.foreignChanges = this.foreignChanges.filter(
				( change ) => change !== changeByItem.get( item )
			);
		} else {
			this.addForeign( { kind: 'remove', name } );
		}
	}

	private addForeign( fields: Pick< Change, 'kind' | 'name' > ): Change {
		const change = { ...fields, list: this, clock: tick() };
		this.foreignChanges.push( change );
		return change;
	}

	private attach( change: Change | undefined, item: object | undefined ): void {
		if ( change && item ) {
			change.item = item;
			changeByItem.set( item, change );
		}
	}
}
