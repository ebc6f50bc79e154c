/** `store()` of the Interactivity API: an update edits the live store, so state and context stay. */
import { because } from '../../../src/shared/causes';
import type { Version } from '../history/modules';
import { cloneData, isEqual, isPlainObject, type Fields } from '../../shared/values';
import { openUpdate } from '../update/update';
import {
	hasMovedInitialState,
	isRunOnInit,
	keepingGettersReplaceable,
	readInitialState,
	subscribeDirectives,
	type Directives,
} from '../../platform/wordpress/interactivity';
import type { TrackedCall } from './registration';

/** One key of a store, at any depth. */
interface Member {
	path: string[];
	descriptor: PropertyDescriptor;
}

/** By their paths, parents first. */
type Members = Map< string, Member >;

interface Store {
	root: Fields;
	/**
	 * The members that each call of `store()` has defined, in the order of a page load. Later ones
	 * override earlier ones.
	 */
	parts: Array< { owner: Version; members: Members } >;
	/** What the live store was last given. */
	applied: Members;
	directives: Directives;
}

const storeByNamespace = new Map< string, Store >();

function flatten( object: Fields, parent: string[] = [], members: Members = new Map() ): Members {
	for ( const key of Object.keys( object ) ) {
		const path = [ ...parent, key ];
		const { value, get, set } = Object.getOwnPropertyDescriptor( object, key )!;
		// Values are cloned, because WordPress uses the first caller's object as the live state and
		// mutates it.
		const initial = isPlainObject( value ) ? {} : cloneData( value );
		members.set( path.join( '.' ), {
			path,
			descriptor: ( get ?? set ) ? { get, set } : { value: initial },
		} );
		if ( isPlainObject( value ) ) {
			flatten( value, path, members );
		}
	}
	return members;
}

const merge = ( { parts }: Store ): Members =>
	new Map( parts.flatMap( ( it ) => [ ...it.members ] ) );
const valueAt = ( root: unknown, path: string[] ) =>
	path.reduce( ( object, key ) => ( object as Fields | undefined )?.[ key ], root );
const isData = ( { path, descriptor }: Member ) =>
	path[ 0 ] === 'state' && 'value' in descriptor && typeof descriptor.value !== 'function';

function write( parent: Fields, key: string, descriptor: PropertyDescriptor | undefined ): void {
	const isDerived = !! Object.getOwnPropertyDescriptor( parent, key )?.get;
	if ( ! descriptor || ( isDerived && ! descriptor.get ) ) {
		try {
			delete parent[ key ];
		} catch {
			// WordPress 6.6 deletes the key, and then throws when it tries to reset the getter's
			// read-only signal.
		}
	}
	if ( descriptor && 'value' in descriptor ) {
		parent[ key ] = cloneData( descriptor.value );
	} else if ( descriptor ) {
		Object.defineProperty( parent, key, {
			...descriptor,
			configurable: true,
			enumerable: true,
		} );
	}
}

function apply( namespace: string, store: Store, after = merge( store ) ): void {
	const before = store.applied;
	const fromServer = { state: readInitialState( namespace ) };
	store.applied = after;
	for ( const [ key, member ] of new Map( [ ...before, ...after ] ) ) {
		const { path } = member;
		const [ old, next ] = [ before.get( key ), after.get( key ) ];
		const parent = valueAt( store.root, path.slice( 0, -1 ) ) as Fields | undefined;
		// The `state` and `actions` objects themselves are never replaced, because modules keep
		// references to them.
		const isSection = path.length === 1 && isPlainObject( member.descriptor.value );
		if (
			! isPlainObject( parent ) ||
			isSection ||
			isEqual( old?.descriptor, next?.descriptor )
		) {
			continue;
		}
		const name = path.at( -1 )!;
		const served = valueAt( fromServer, path );
		const wanted = next?.descriptor ?? ( served === undefined ? undefined : { value: served } );
		const isStillData = ( ! old || isData( old ) ) && ( next ? isData( next ) : !! wanted );
		// A new initial value is applied only if the page has not changed the old one.
		const isChanged = () => ! isEqual( parent[ name ], old ? old.descriptor.value : served );
		const isObject = () => isPlainObject( wanted?.value ) && isPlainObject( parent[ name ] );
		if ( ! isStillData || ! ( isChanged() || isObject() ) ) {
			write( parent, name, wanted );
		}
	}
}

/**
 * The store's members, but with its old getters. A new getter would run at once, before `store()`
 * has returned the `state` that the getter reads.
 */
function withOldGetters( store: Store ): Members {
	const members = [ ...merge( store ) ].filter( ( [ , { descriptor } ] ) => ! descriptor.get );
	return new Map( [ ...store.applied, ...members ] );
}

function settle( namespace: string ): void {
	const store = storeByNamespace.get( namespace )!;
	apply( namespace, store );
	store.directives.refresh();
}

/** The path of an edited function that the page has already run, and will not run again. */
function findEditedInit( namespace: string, before: Members, after: Members ): string | undefined {
	const sourceOf = ( members: Members, key: string ) =>
		String( members.get( key )?.descriptor.value );
	return [ ...new Set( [ ...before.keys(), ...after.keys() ] ) ].find(
		( key ) =>
			sourceOf( before, key ) !== sourceOf( after, key ) && isRunOnInit( namespace, key )
	);
}

function addPart( namespace: string, store: Store, owner: Version, members: Members ): void {
	const part = { owner, members };
	const last = store.parts.findLastIndex( ( it ) => it.owner.module === owner.module );
	store.parts.splice( last < 0 ? store.parts.length : last + 1, 0, part );
	owner.module.hasRegistered = true;
	// Members that an edit has deleted are removed only when the update is committed, because
	// removing one loses its value.
	owner.effects.add( {
		dispose() {
			store.parts = store.parts.filter( ( it ) => it !== part );
			settle( namespace );
		},
	} );
}

export function store( { args, call, context, holder }: TrackedCall ): unknown {
	const [ namespace, definition ] = args as [ string, unknown ];
	const owner = context?.version ?? holder;
	let known = storeByNamespace.get( namespace );
	// In a hot update WordPress's `store()` is not called, because a locked store would refuse a
	// second call.
	const isSwap = !! known && owner.isUpdate && !! openUpdate();
	const members = isPlainObject( definition ) ? flatten( definition ) : new Map();
	const root = isSwap ? known!.root : keepingGettersReplaceable( () => call( args ) as Fields );
	if ( ! known ) {
		const directives = subscribeDirectives( namespace, root, call );
		known = { root, parts: [], applied: new Map(), directives };
		storeByNamespace.set( namespace, known );
	}
	if ( ! members.size ) {
		return root;
	}
	if ( ! context || context.phase === 'late' ) {
		owner.reloadCause ??= because( 'lateStore', namespace );
	}

	addPart( namespace, known, owner, members );
	if ( isSwap ) {
		const init = findEditedInit( namespace, known.applied, merge( known ) );
		owner.reloadCause ??= init ? because( 'initCallback', init ) : undefined;
		if ( ! known.directives.canRefresh() || hasMovedInitialState( namespace ) ) {
			owner.reloadCause ??= because( 'unsupportedRegistry', namespace );
		}
		apply( namespace, known, withOldGetters( known ) );
	} else {
		known.applied = merge( known );
	}
	openUpdate()?.afterCommit( () => settle( namespace ) );
	return root;
}
