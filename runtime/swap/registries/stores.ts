import {
	copyResolutions,
	dataStores,
	endRedirect,
	hasState,
	notifySubscribers,
	redirectStore,
	resolverOf,
	setStateOf,
	stateOf,
	type StoreInstance,
} from '../../platform/wordpress/internals';
import { nameIn, targetByName, type Api, type Registry } from './registry';
import { isEqual, isPlainObject } from '../../shared/values';

const nameByStore = new WeakMap< StoreInstance, string >();
/** The arguments of the call that made each store, and of the latest call for each name. */
const argsByStore = new WeakMap< StoreInstance, unknown[] | undefined >();
const argsByName = new Map< string, unknown[] >();
/**
 * For each name, the first store that was replaced. All subscribers are kept on that store, and
 * later ones forward their notifications to it.
 */
const hubByName = new Map< string, StoreInstance >();

const nameOf = ( store: StoreInstance ) => nameByStore.get( store )!;

/**
 * A resolver's source without the bundler's names for imports. Those are numbered, so adding an
 * import changes them.
 */
const sourceOf = ( store: StoreInstance, selector: string ) =>
	String( resolverOf( store, selector ) ).replace( /_+(WEBPACK|rspack)_import\w+/gi, '' );

function carryOver( before: StoreInstance, after: StoreInstance ): void {
	const name = nameOf( after );
	const [ kept, initial ] = [ stateOf( before ), stateOf( after ) ];
	if ( kept !== undefined && hasState( after ) ) {
		// Keys that the edit added start from their initial values.
		const isMerged = isPlainObject( kept ) && isPlainObject( initial );
		// If a resolver ran again it would overwrite the kept state, so only the edited resolvers
		// are left unresolved.
		copyResolutions(
			before,
			after,
			( it ) => sourceOf( before, it ) === sourceOf( after, it )
		);
		setStateOf( after, isMerged ? { ...initial, ...kept } : kept );
	}

	const hub = hubByName.get( name ) ?? before;
	hubByName.set( name, hub );
	if ( after.subscribe !== hub.subscribe ) {
		after.subscribe( () => notifySubscribers( hub ) );
		after.subscribe = hub.subscribe;
	}
	for ( const old of new Set( [ hub, before ] ) ) {
		if ( old !== after ) {
			redirectStore( old, () => dataStores()![ name ] );
		}
	}
	notifySubscribers( hub );
}

export const stores: Registry< StoreInstance > = {
	title: 'data stores',
	label: ( store ) => `store ${ nameOf( store ) }`,
	onDuplicate: () => 'refuse',
	isMounted: true,
	revision: () => dataStores() && Object.keys( dataStores()! ).length,
	scopes: () => [ '' ],
	read: () =>
		Object.entries( dataStores()! ).map( ( [ name, store ] ) => {
			if ( ! nameByStore.has( store ) ) {
				nameByStore.set( store, name );
				argsByStore.set( store, argsByName.get( name ) );
			}
			return store;
		} ),
	write( _, items ) {
		const byName = dataStores()!;
		Object.keys( byName ).forEach( ( name ) => delete byName[ name ] );
		items.forEach( ( store ) => ( byName[ nameOf( store ) ] = store ) );
	},
	nameOf,
	isEquivalent: ( a, b ) => isEqual( argsByStore.get( a ), argsByStore.get( b ) ),
	commit( { added, replaced } ) {
		[ ...added, ...replaced.map( ( it ) => it.after ) ].forEach( endRedirect );
		replaced.forEach( ( it ) => carryOver( it.before, it.after ) );
	},
};

const registerStore: Api = {
	targets: targetByName( stores, 'add' ),
	beforeCall: ( args ) => argsByName.set( nameIn( args[ 0 ] ), args ),
};

export const storeApis: Record< string, Api > = { register: registerStore, registerStore };
