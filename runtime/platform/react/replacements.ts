/** Switches components between their latest versions and those before, which Fast Refresh cannot. */
import { isolate } from '../../shared/isolate';
import type { Fields } from '../../shared/values';
import { wp } from '../wordpress';
import { PASS, runRefreshPass } from './fast-refresh';
import { findMountedComponents, resetFailedBoundaries } from './fibers';
import { refreshRuntime, type Family, type RefreshRuntime } from './refresh-runtime';

export type Which = 'latest' | 'working';

/** A component's new version, or a root's new element. */
export interface Replacement {
	/** Call it through `showAll`. */
	show( which: Which ): void;
	/** Goes back in the middle of a render, so that React's second try works and the state is kept. */
	retreat?(): void;
}

interface Versions extends Record< Which, unknown > {
	id: string;
	register: RefreshRuntime[ 'register' ];
	/** Whether both have the same hooks. That is known once Fast Refresh has compared them. */
	keepsState?: boolean;
}

const arrivals = new Map< Family, Versions >();
const queued = new Map< Family, Versions & { wanted: unknown } >();

/** Fast Refresh also registers what is inside `memo` and `forwardRef`, under these ids. */
function partsOf( type: unknown, id: string ): Array< [ unknown, string ] > {
	const wrapper: Fields = typeof type === 'object' ? Object( type ) : {};
	const key = wrapper.$$typeof ? [ 'render', 'type' ].find( ( it ) => wrapper[ it ] ) : undefined;
	return [ [ type, id ], ...( key ? partsOf( wrapper[ key ], `${ id }$${ key }` ) : [] ) ];
}

/** Registers a component, and remembers the version that it is going to replace. */
export function noteVersions( type: unknown, id: string, register: Versions[ 'register' ] ): void {
	const { getFamilyByType } = refreshRuntime()!;
	const parts = partsOf( type, id ).filter( ( [ it ] ) => ! getFamilyByType( it ) );
	register( type, id );
	for ( const [ latest, partId ] of id === PASS ? [] : parts ) {
		const family = getFamilyByType( latest );
		if ( family && family.current !== latest ) {
			arrivals.set( family, { id: partId, register, latest, working: family.current } );
		}
	}
}

function replacementOf( family: Family, versions: Versions ): Replacement {
	const isCurrent = () => [ versions.latest, versions.working ].includes( family.current );
	return {
		show( which ) {
			if ( isCurrent() ) {
				queued.set( family, { ...versions, wanted: versions[ which ] } );
			}
		},
		retreat() {
			if ( isCurrent() ) {
				family.current = versions.working;
			}
		},
	};
}

/**
 * Has Fast Refresh render the components that have been registered.
 *
 * @param onEach Hears of each before it renders.
 */
export function refreshComponents( onEach: ( family: Family, it: Replacement ) => void ): void {
	// The bundler's own pass may have come first, if the update had to wait.
	const pending = [ ...arrivals ].filter( ( [ { current }, { latest } ] ) => current !== latest );
	arrivals.clear();
	pending.forEach( ( [ family, it ] ) => onEach( family, replacementOf( family, it ) ) );
	isolate( () => {
		const { updatedFamilies, staleFamilies } = runRefreshPass() ?? {};
		for ( const [ family, versions ] of pending ) {
			versions.keepsState = updatedFamilies?.has( family ) && ! staleFamilies?.has( family );
		}
	} );
}

/**
 * Fast Refresh takes each function only once. So it gets a stand-in, which it compares with itself to
 * decide on a remount, and the wanted version becomes current in that one's place.
 */
function registerQueued(): void {
	for ( const [ family, { id, register, keepsState, wanted } ] of queued ) {
		const standIn = () => null;
		refreshRuntime()!.setSignature( standIn, '', ! keepsState );
		register( standIn, id );
		Object.defineProperty( family, 'current', {
			get: () => standIn,
			set() {
				Object.defineProperty( family, 'current', { value: wanted, writable: true } );
			},
		} );
	}
	queued.clear();
}

/** Renders these together, since each may need the others, and remounts whatever has crashed. */
export function showAll( replacements: Iterable< Replacement >, which: Which ): void {
	const { flushSync = ( run: () => void ) => run() } = Object(
		Reflect.get( window, 'ReactDOM' ) ?? wp().element
	);
	isolate( () =>
		flushSync( () => {
			[ ...replacements ].forEach( ( it ) => it.show( which ) );
			registerQueued();
			if ( ! runRefreshPass() ) {
				resetFailedBoundaries();
			}
		} )
	);
}

/** Whether one of these is mounted in another version than its current one. */
export function hasMissedAny( families: Family[] ): boolean {
	return (
		families.length > 0 &&
		findMountedComponents().some( ( type ) => {
			const family = refreshRuntime()!.getFamilyByType( type );
			return family && families.includes( family ) && family.current !== type;
		} )
	);
}
