import type { Difference } from '../shared/difference';

/** What a call that sets a whole list, or reorders it, would do to any list. */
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
	/** Runs just before the real function does, which for a refused call may be again, much later. */
	beforeCall?( args: unknown[] ): void;
	/** Why this call cannot be swapped, if it cannot. */
	reloadCause?( ...args: unknown[] ): string | undefined;
	/** Actions that it fires and that the editor renders on. An update holds them back. */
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
	/** Whether WordPress has only derived `after` from the same registration as `before`. */
	isDerived?( before: Item, after: Item ): boolean;
	/** For a list that calls rewrite, where adding and removing do not describe them. */
	rewriteBetween?( before: Item[], after: Item[] ): ( items: never[] ) => Item[];
	/** For lists that WordPress refills each time it adds or derives the item named like their scope. */
	inheritance?: {
		/** That item's registry, which has one list. */
		parent: Registry;
		/** That item as it is now. */
		source( scope: string ): object | undefined;
		apply( source: object, items: Item[] ): Item[];
	};
	/** Runs once the lists are in order. Returns true if it made WordPress derive items again. */
	settle?( differenceIn: ( registry: Registry, scope: string ) => boolean ): boolean;
	/**
	 * Carries over what the replaced items held, in the last step of an update.
	 *
	 * @return A function that tells the editor, to be called once React knows the new components.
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
