/** `store()` of the Interactivity API: an update edits the live store, so state and context stay. */
import type { Version } from '../history/modules';
import { cloneData, isEqual, isPlainObject, type Fields } from '../shared/values';
import { openUpdate } from '../update/update';
import {
	isRunOnInit,
	keepingGettersReplaceable,
	readInitialState,
	subscribeDirectives,
	type Directives,
} from '../wordpress/interactivity';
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
	/** What each call has defined, in the order of a page load. Later ones override. */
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
		// WordPress makes the first caller's object the live state.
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
			// WordPress 6.6 has deleted it, and then tried to reset its read-only signal.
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
		// `state` and `actions` themselves stay, since modules hold on to them.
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
		// An initial value applies until the page has changed it.
		const isChanged = () => ! isEqual( parent[ name ], old ? old.descriptor.value : served );
		const isObject = () => isPlainObject( wanted?.value ) && isPlainObject( parent[ name ] );
		if ( ! isStillData || ! ( isChanged() || isObject() ) ) {
			write( parent, name, wanted );
		}
	}
}

/** A new getter runs at once, and its module has yet to get the `state` that it reads. */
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
	// What an edit has deleted goes only once the update is committed, and its value with it.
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
	// A locked store would refuse its own module's second call.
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
	if ( ! context ) {
		owner.reloadCause ??= `calls store() for ${ namespace } from a callback, not at the top level of the module`;
	}

	addPart( namespace, known, owner, members );
	if ( isSwap ) {
		const init = findEditedInit( namespace, known.applied, merge( known ) );
		owner.reloadCause ??= init && `changed ${ init }, which runs only as the page loads`;
		if ( ! known.directives.canRefresh() ) {
			owner.reloadCause ??= `changes ${ namespace }, which cannot be hot-reloaded on this version of WordPress`;
		}
		apply( namespace, known, withOldGetters( known ) );
	} else {
		known.applied = merge( known );
	}
	openUpdate()?.afterCommit( () => settle( namespace ) );
	return root;
}
