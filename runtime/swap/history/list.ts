import { differenceBetween, type Difference } from '../../shared/difference';
import type { Registry, Rewrite, Target } from '../registries/registry';
import { isEqual, isSameSequence } from '../../shared/values';

/** One step in the history of a list. */
export interface Change {
	list: List;
	/**
	 * Besides the kinds of tracked call, there are two that WordPress causes. `derive` means that
	 * it ran its filters again on the named item, or on every item. `inherit` means that it added
	 * or derived `item` in the parent list, and refilled this list from it.
	 */
	kind: Target[ 'kind' ] | 'derive' | 'inherit';
	name?: string;
	/** Its place in a page load, among the changes of all code. See `nextPosition`. */
	position: number;
	/** Orders the tracked changes that have the same position. */
	rank?: number;
	/** What was added. Missing if WordPress refused it. */
	item?: object;
	rewrite?: Rewrite;
	/** For an addition whose name was taken: makes the call again, once the name is free. */
	retry?: () => void;
}

let lastPosition = 0;
/**
 * A position is a counter that grows as things happen on the page. It orders tracked changes among
 * the changes of other code.
 */
export const nextPosition = (): number => ++lastPosition;

const byPosition = ( a: Change, b: Change ) =>
	a.position - b.position || ( a.rank ?? 0 ) - ( b.rank ?? 0 );

const changeByItem = new WeakMap< object, Change >();

function attach( change: Change | undefined, item: object | undefined ): void {
	if ( change && item ) {
		change.item = item;
		changeByItem.set( item, change );
	}
}

/**
 * One ordered list of a registry, and the history of changes to it. A change is either tracked, and
 * belongs to one of the project's modules, or "foreign": other code made it, and it was found by
 * comparing the list with its last known contents.
 *
 * Invariant: replaying the changes of the live modules and the foreign ones, ordered by position,
 * gives what a page load would. So an update never has to undo a change. It replays the history
 * without it.
 */
export class List {
	/** What the registry held when we last read or wrote it. */
	items: object[] = [];

	private foreignChanges: Change[] = [];
	private ownNames = new Set< string | undefined >();
	private history: Change[] = [];
	/** The registry has changed in a way that the last replay's history does not explain. */
	private isDirty = false;
	private inheritedFrom: object | undefined;
	/**
	 * The `inherit` changes that the last replay produced for the lists that inherit from this one,
	 * by their scope.
	 */
	private passedOn?: Map< string, Change[] >;

	constructor(
		readonly registry: Registry,
		readonly scope: string,
		private readonly parent?: List
	) {
		if ( parent ) {
			parent.passedOn ??= new Map();
		}
	}

	find( name: string | undefined ): object | undefined {
		return this.items.find( ( item ) => this.registry.nameOf( item ) === name );
	}

	differenceFrom( before: object[] ): Difference< object > {
		return differenceBetween( before, this.items, this.registry.nameOf );
	}

	/**
	 * Compares the registry with its last known contents, and adds the differences to the history
	 * as foreign changes.
	 */
	observe( { isDerivedByUs = false, isInUpdate = false } = {} ): void {
		const { registry, scope } = this;
		const source = registry.inheritance?.source( scope );
		if ( source && source !== this.inheritedFrom ) {
			// WordPress refilled this list from its parent's item. The parent's history has that
			// step, so it must not count as a change by other code.
			this.items = this.inherit( source, this.items, registry.read( scope ) );
			this.isDirty = true;
		}
		const before = this.items;
		this.accept();
		if ( isSameSequence( before, this.items ) ) {
			return;
		}
		if ( registry.rewriteBetween ) {
			const rewrite = registry.rewriteBetween( before, this.items ) as Rewrite;
			this.addForeign( 'rewrite', undefined ).rewrite = rewrite;
			return;
		}

		const { added, removed, replaced } = this.differenceFrom( before );
		const derived = replaced.filter( ( it ) => registry.isDerived?.( it.before, it.after ) );
		for ( const pair of replaced ) {
			const origin = changeByItem.get( pair.before );
			if ( derived.includes( pair ) ) {
				attach( origin, pair.after );
			} else if ( isInUpdate && origin && this.foreignChanges.includes( origin ) ) {
				// Another tool's hot-reload code has replaced the item. After a page load, the new
				// item would be in the old one's position.
				attach( origin, pair.after );
				this.isDirty = true;
			} else {
				added.push( pair.after );
				if ( registry.onDuplicate( pair.before ) !== 'replace' ) {
					removed.push( pair.before );
				}
			}
		}

		removed.forEach( ( item ) => this.observeRemoval( item ) );
		if ( derived.length && ! isDerivedByUs ) {
			const isAll = derived.length === before.length - removed.length;
			const names = isAll
				? [ undefined ]
				: derived.map( ( it ) => registry.nameOf( it.after ) );
			names.forEach( ( name ) => this.addForeign( 'derive', name ) );
		}
		for ( const item of this.items.filter( ( it ) => added.includes( it ) ) ) {
			attach( this.addForeign( 'add', registry.nameOf( item ) ), item );
		}
	}

	/** Remembers the registry's current contents, without adding anything to the history. */
	accept(): void {
		this.items = this.registry.read( this.scope );
		this.inheritedFrom = this.registry.inheritance?.source( this.scope );
	}

	/**
	 * Undoes what has happened to the registry since it was last read. Only an item that other code
	 * added stays removed, since that code may be about to add its next version.
	 */
	putBack(): void {
		const { registry, scope } = this;
		const now = registry.read( scope );
		if ( isSameSequence( now, this.items ) ) {
			return;
		}
		const isGone = ( item: object ) =>
			! now.includes( item ) && this.foreignChanges.includes( changeByItem.get( item )! );
		registry.write(
			scope,
			this.items.filter( ( item ) => ! isGone( item ) )
		);
		this.observe();
	}

	/** Completes a change of a tracked call that has just returned. */
	record( change: Change, before: object[], retry: () => void ): void {
		this.ownNames.add( change.name );
		this.isDirty = true;
		if ( change.kind === 'add' ) {
			this.attachNewItem( change, before );
			const rival = this.find( change.name );
			if ( ! change.item && rival && this.registry.onDuplicate( rival ) === 'refuse' ) {
				change.retry = retry;
			}
		}
	}

	/** The first change of this kind that other code has made. */
	findForeign( kind: Change[ 'kind' ], name?: string ): Change | undefined {
		return this.foreignChanges.find( ( it ) => it.kind === kind && it.name === name );
	}

	/**
	 * Replaces foreign changes. It is used when a page load would now make other ones, as after an
	 * edit to PHP.
	 */
	replaceForeign( outgoing: Change[], incoming: Change[] ): void {
		const kept = this.foreignChanges.filter( ( change ) => ! outgoing.includes( change ) );
		this.foreignChanges = [ ...kept, ...incoming ].sort( byPosition );
		this.isDirty = true;
	}

	/**
	 * Replaces some foreign additions with additions of `items`, which all go at `position`, in
	 * order.
	 */
	replaceAdditions( outgoing: Change[], items: object[], position: number ): void {
		const incoming = items.map( ( item, rank ) => {
			const name = this.registry.nameOf( item );
			const change: Change = { list: this, kind: 'add', name, position, rank };
			attach( change, item );
			return change;
		} );
		this.replaceForeign( outgoing, incoming );
	}

	/**
	 * Rebuilds the list from these tracked changes and the foreign ones, and writes it to the
	 * registry.
	 */
	replay( ownChanges: Change[] ): void {
		const inherited = this.parent?.passedOn!.get( this.scope ) ?? [];
		const history = [ ...this.foreignChanges, ...inherited, ...ownChanges ].sort( byPosition );
		const isAsBefore =
			history.length === this.history.length &&
			history.every( ( it, index ) => isSameStep( it, this.history[ index ] ) );
		const isOnlyForeign = ! this.parent && ! this.ownNames.size && ! ownChanges.length;
		this.history = history;
		if ( ! this.passedOn && ! this.isDirty && ( isAsBefore || isOnlyForeign ) ) {
			this.inheritedFrom = this.registry.inheritance?.source( this.scope );
			return;
		}

		this.passedOn?.clear();
		const names = new Set< string | undefined >( [ undefined ] );
		const items = history.reduce(
			( sum: object[], it ) => this.applyChange( sum, it, names ),
			[]
		);
		const { priorityOf } = this.registry;
		this.write(
			priorityOf ? items.sort( ( a, b ) => priorityOf( a ) - priorityOf( b ) ) : items
		);
		this.isDirty = false;
	}

	/**
	 * Where an item was replaced by an equal one, restores the old object, so that the editor does
	 * not render it again. Returns whether there were any.
	 */
	keepUnchanged( before: object[] ): boolean {
		const { isEquivalent = isEqual } = this.registry;
		const kept = new Map< object, object >();
		for ( const pair of this.differenceFrom( before ).replaced ) {
			if ( isEquivalent( pair.before, pair.after ) ) {
				attach( changeByItem.get( pair.after ), pair.before );
				kept.set( pair.after, pair.before );
			}
		}
		this.write( this.items.map( ( item ) => kept.get( item ) ?? item ) );
		return kept.size > 0;
	}

	/** The later change, if any, whose item now stands where that of `change` stood. */
	findOverride( change: Change ): Change | undefined {
		const item = this.find( change.name );
		const winner = item && changeByItem.get( item );
		return winner && byPosition( winner, change ) > 0 ? winner : undefined;
	}

	/** @param names Every name that `items` has had, so that adding a new one needs no search. */
	private applyChange(
		items: object[],
		change: Change,
		names: Set< Change[ 'name' ] >
	): object[] {
		const { nameOf, onDuplicate } = this.registry;
		const noteNames = ( added: object[] ) => {
			added.forEach( ( item ) => names.add( nameOf( item ) ) );
			return added;
		};
		const isNamed = ( item: object ) =>
			change.name === undefined || nameOf( item ) === change.name;
		switch ( change.kind ) {
			case 'inherit':
				return noteNames( this.inherit( change.item!, items, this.items ) );
			case 'rewrite':
				return noteNames( change.rewrite!( items ) );
			case 'derive':
				items.filter( isNamed ).forEach( ( item ) => this.passOn( change, item ) );
				return items;
			case 'remove':
				return items.filter( ( item ) => ! isNamed( item ) );
		}

		const rival = names.has( change.name ) ? items.find( isNamed ) : undefined;
		const outcome = rival && onDuplicate( rival );
		if ( outcome === 'refuse' ) {
			return items;
		}
		if ( change.retry ) {
			this.write( [
				...this.items.filter( ( it ) => ! isNamed( it ) ),
				...items.filter( isNamed ),
			] );
			const before = this.items;
			change.retry();
			change.retry = undefined;
			this.accept();
			this.attachNewItem( change, before );
		}
		if ( change.item ) {
			items[ outcome === 'replace' ? items.indexOf( rival! ) : items.length ] = change.item;
			names.add( nameOf( change.item ) );
			// After `keepUnchanged`, an old change and a new one may share an item. It belongs to
			// the change that is being replayed.
			attach( change, change.item );
			this.passOn( change, change.item );
		}
		return items;
	}

	private attachNewItem( change: Change, before: object[] ): void {
		const isNew = ( item: object ) =>
			this.registry.nameOf( item ) === change.name && ! before.includes( item );
		attach( change, this.items.find( isNew ) );
	}

	private passOn( { position, rank }: Change, item: object ): void {
		const name = this.registry.nameOf( item );
		const inherited: Change = { list: this, kind: 'inherit', position, rank, item };
		this.passedOn?.set( name, [ ...( this.passedOn.get( name ) ?? [] ), inherited ] );
	}

	/** WordPress copies inherited items, so take its copies from `existing` where it has them. */
	private inherit( source: object, items: object[], existing: object[] ): object[] {
		return this.registry
			.inheritance!.apply( source, items )
			.map( ( item ) =>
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
		const addition = changeByItem.get( item );
		// Components add and remove hooks all the time. If none of our calls used the name, the
		// addition and the removal cancel out, and the history does not grow.
		if (
			addition &&
			this.registry.onDuplicate( item ) === 'keep' &&
			! this.ownNames.has( name )
		) {
			this.foreignChanges = this.foreignChanges.filter( ( change ) => change !== addition );
		} else {
			this.addForeign( 'remove', name );
		}
	}

	private addForeign( kind: Change[ 'kind' ], name: string | undefined ): Change {
		const change = { list: this, kind, name, position: nextPosition() };
		this.foreignChanges.push( change );
		return change;
	}
}

const isSameStep = ( a: Change, b: Change ) =>
	a === b || ( a.kind === 'inherit' && b.kind === 'inherit' && a.item === b.item );
