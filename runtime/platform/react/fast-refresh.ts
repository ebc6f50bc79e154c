/** Has React Fast Refresh update the components that its own plugin does not see to. */
import { refreshRuntime, type Family, type RefreshUpdate } from './refresh-runtime';
import type { Fields } from '../../shared/values';
import { wp, type AnyFunction } from '../wordpress';

/** The families that we started, for components that Fast Refresh's own plugin does not name. */
const idByFamily = new WeakMap< Family, string >();
let familyCount = 0;
/** The family that stands for no component. */
export const PASS = 'wp-block-refresh/pass';

const familyOf = ( type: unknown ) => refreshRuntime()?.getFamilyByType?.( type );

function addToFamily( type: unknown, id: string ): void {
	refreshRuntime()!.register( type, id );
	idByFamily.set( familyOf( type )!, id );
}

/** The versions of a component, if Fast Refresh's plugin has named it. */
export function namedFamilyOf( type: unknown ): Family | undefined {
	const family = familyOf( type );
	return family && ! idByFamily.has( family ) ? family : undefined;
}

/** Applies pending component updates now, and remounts error boundaries that have failed. */
export function runRefreshPass(): RefreshUpdate | undefined {
	if ( ! refreshRuntime()?.getFamilyByType ) {
		return undefined;
	}
	// A pass only runs when some family has a pending update.
	addToFamily( () => null, PASS );
	addToFamily( () => null, PASS );
	return refreshRuntime()!.performReactRefresh() ?? undefined;
}

function isLibraryHook( name: string ): boolean {
	return Object.values( wp() ).some( ( exports?: Fields ) => exports?.[ name ] );
}

/**
 * Fast Refresh's plugin signs functions, but not methods such as `edit() {}`, and it ignores a
 * second signature. A project's own hook may have changed inside, so it forces a remount.
 */
function sign( type: unknown ): void {
	const { type: memoized, render } = type as Fields;
	const hooks = String( memoized ?? render ?? type ).match( /\buse[A-Z]\w*/g ) ?? [];
	refreshRuntime()!.setSignature( type, hooks.join(), ! hooks.every( isLibraryHook ) );
}

function kindOf( type: unknown ): unknown {
	if ( typeof type === 'function' ) {
		return type.prototype?.isReactComponent ? undefined : 'function';
	}
	return ( type as Fields | undefined )?.$$typeof;
}

/**
 * Tells React that `next` is a new version of `previous`, so that mounted instances show it and
 * keep their state while their hooks are unchanged.
 *
 * @return Whether React will now render `next` wherever `previous` is mounted.
 */
export function linkComponents( previous: unknown, next: unknown ): boolean {
	if ( previous === next ) {
		return true;
	}
	const family = familyOf( previous );
	if ( familyOf( next ) ) {
		return familyOf( next ) === family && ! isSuperseded( next );
	}
	const canLink =
		refreshRuntime()?.getFamilyByType &&
		kindOf( next ) &&
		kindOf( next ) === kindOf( previous ) &&
		( ! family || idByFamily.has( family ) );
	if ( ! canLink ) {
		return false;
	}
	const id = ( family && idByFamily.get( family ) ) ?? `wp-block-refresh/${ ++familyCount }`;
	for ( const type of [ previous, next ] ) {
		sign( type );
		addToFamily( type, id );
	}
	return true;
}

/** We linked it to a successor, and now an edit has brought it back. */
function isSuperseded( type: unknown ): boolean {
	const family = familyOf( type );
	return !! family && idByFamily.has( family ) && family.current !== type;
}

/** Keeps the state of the component in `key` of a replaced item, unless other items share it. */
export function carryState( key: string, before: Fields, after: Fields, all: Fields[] ): void {
	const next = after[ key ];
	if ( before[ key ] === next ) {
		return;
	}
	if ( typeof next === 'function' && isSuperseded( next ) ) {
		after[ key ] = ( props: unknown ) => ( next as AnyFunction )( props );
	} else if ( ! all.some( ( item ) => item[ key ] === before[ key ] ) ) {
		linkComponents( before[ key ], next );
	}
}
