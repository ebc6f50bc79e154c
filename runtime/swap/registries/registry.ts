import type { Difference } from '../../shared/difference';

/**
 * The effect of a call that sets or reorders a whole list, as a function that can be applied to any
 * list.
 */
export type Rewrite< Item extends object = object > = ( items: Item[] ) => Item[];

/** What a tracked call does to one list. */
export interface Target {
	registry: Registry;
	scope: string;
	kind: 'add' | 'remove' | 'rewrite';
	/** A removal without a name empties the list. */
	name?: string;
	/** For a call with several targets: the arguments of one that would make this change alone. */
	args?: unknown[];
	rewrite?: Rewrite;
}

/** A tracked function that changes registries. */
export interface Api {
	/** Reads the call's arguments, which are the user's and may be anything. */
	targets( ...args: unknown[] ): Target[];
	/** Returns the arguments that WordPress gets instead. */
	prepare?( args: unknown[], isUpdate: boolean ): unknown[];
	/**
	 * Runs just before the real function. If WordPress refused the call because the name was taken,
	 * both run again when the name is free.
	 */
	beforeCall?( args: unknown[] ): void;
	/**
	 * The actions that the function fires to make the editor render. During an update they are
	 * delayed until it is committed.
	 */
	announces?: string[];
}

/**
 * One kind of thing that WordPress keeps in ordered lists: one list for each scope, such as a
 * block's name or a hook's. Items are compared by identity.
 */
export interface Registry< Item extends object = object > {
	/** For messages: "block styles". */
	title: string;
	/** For messages: "style fancy". */
	label( item: Item, scope: string ): string;
	/** What WordPress does with a second item of this one's name. */
	onDuplicate( existing: Item ): 'refuse' | 'replace' | 'keep';
	/** The editor unmounts something while an item is missing. */
	isMounted?: boolean;

	/** A cheap value that differs after any change, or undefined if the page lacks the registry. */
	revision(): unknown;
	scopes(): string[];
	read( scope: string ): Item[];
	write( scope: string, items: Item[] ): void;
	nameOf( item: Item ): string;

	/** The key that WordPress sorts by, ahead of the order of adding. */
	priorityOf?( item: Item ): number;
	/** Whether two items would behave alike. By default, whether their contents are equal. */
	isEquivalent?( a: Item, b: Item ): boolean;
	/** Whether a message should leave out that `b` has replaced `a`. By default, `isEquivalent`. */
	looksSame?( a: Item, b: Item ): boolean;
	/**
	 * Whether `after` is only the result of WordPress filtering the same registration as `before`
	 * again.
	 */
	isDerived?( before: Item, after: Item ): boolean;
	/**
	 * For a list that is set as a whole, such as the categories: describes a change to it as a
	 * function that can be replayed.
	 */
	rewriteBetween?( before: Item[], after: Item[] ): ( items: never[] ) => Item[];
	/**
	 * For a block's styles and variations. WordPress refills those lists from the block type's
	 * settings whenever it adds or filters that type.
	 */
	inheritance?: {
		/** The registry of the item that the list is refilled from. It has a single list. */
		parent: Registry;
		/** The current item that this list is refilled from. */
		source( scope: string ): object | undefined;
		apply( source: object, items: Item[] ): Item[];
	};
	/**
	 * Runs after the replay. Returns true if it has made WordPress run its filters on the items
	 * again.
	 */
	settle?( differenceIn: ( registry: Registry, scope: string ) => boolean ): boolean;
	/**
	 * The last step of an update. It moves state from the replaced items to the new ones.
	 *
	 * @return A function that notifies the editor. It is called once Fast Refresh has seen the new
	 * components.
	 */
	commit?( difference: Difference< Item >, scope: string ): ( () => void ) | void;
}

/** The name in a string, or in an object with one. WordPress refuses anything else. */
export function nameIn( value: unknown ): string {
	return String(
		typeof value === 'object' ? ( value as { name?: unknown } | null )?.name : value
	);
}

export const toArray = ( value: unknown ): unknown[] =>
	Array.isArray( value ) ? value : [ value ];

/** The `targets` of a function whose first argument names an item of a registry with one list. */
export const targetByName =
	( registry: Registry, kind: Target[ 'kind' ] ) =>
	( named: unknown ): Target[] => [ { registry, scope: '', kind, name: nameIn( named ) } ];
