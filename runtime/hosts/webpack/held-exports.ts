/** Decides whether the exports that other scripts hold are as good as those of the current code. */
import { namedFamilyOf } from '../../platform/react/fast-refresh';
import type { Family } from '../../platform/react/refresh-runtime';
import type { AnyFunction } from '../../platform/wordpress';
import { isPlainObject } from '../../shared/values';

interface Judge {
	/** The last version of each component whose module has run again. */
	latest: ReadonlyMap< Family, unknown >;
	/** Fast Refresh takes any function with a capital for a component, and updates only what React renders. */
	mayBeCalled( held: AnyFunction, path: string[] ): boolean;
	/** Hears that a component is held in an old version, which Fast Refresh stands in for. */
	onComponent(): void;
}

interface Stale {
	/** The keys that lead to it. */
	path: string[];
	mayBeCalled?: boolean;
}

/** `memo` and `forwardRef` have a `$$typeof`. React cannot put one kind in the place of another. */
const kindOf = ( it: unknown ) =>
	Object( it ).$$typeof ?? !! Object( it ).prototype?.isReactComponent;

const isNamespace = ( it: unknown ) => Object( it )[ Symbol.toStringTag ] === 'Module';

/** Contexts and elements are plain objects too, but lead into React's own records. */
const isContainer = ( it: unknown ) =>
	Array.isArray( it ) || ( isPlainObject( it ) && ! it.$$typeof );

/** Only a module's getters are known to do nothing else. Any other stands for its value. */
export function read( holder: object, key: string ): unknown {
	const { value, get } = Object.getOwnPropertyDescriptor( holder, key ) ?? {};
	try {
		return get && Object.hasOwn( holder, '__esModule' ) ? get.call( holder ) : ( get ?? value );
	} catch {
		// Its module threw before it had set this export.
		return get;
	}
}

/** Other scripts may add to a namespace, as a library named `acme.blocks` does to `acme`. */
const isAddedByOthers = ( holder: object, key: string ) =>
	isNamespace( holder ) &&
	key !== 'default' &&
	Object.getOwnPropertyDescriptor( holder, key )!.configurable;

/**
 * Code may tell an object from its equal, as with `mode === MODES.wide` or a key of a map. So a new
 * object passes for the old one only if it is there to group exports.
 */
const groupsExports = ( it: object, path: string[] ) =>
	[ '', 'default' ].includes( path.join() ) ||
	isNamespace( it ) ||
	Object.keys( it ).some( ( key ) => namedFamilyOf( read( it, key ) ) );

export function findStaleExport( held: unknown, now: unknown, judge: Judge ): Stale | undefined {
	const compared = new Map< unknown, unknown >();

	function compare( old: unknown, given: unknown, path: string[], isWrapped = false ) {
		const family = namedFamilyOf( given );
		const next = ( family && judge.latest.get( family ) ) ?? given;
		if ( Object.is( old, next ) ) {
			// It may still hold a component that has been replaced.
			const mayHoldOne = isContainer( old ) || typeof old === 'function' || family;
			return judge.latest.size && mayHoldOne
				? compareMembers( old!, next!, path )
				: undefined;
		}
		if ( family ) {
			if ( family !== namedFamilyOf( old ) || kindOf( old ) !== kindOf( next ) ) {
				return { path };
			}
			const isCallable = typeof old === 'function' && ! isWrapped;
			if ( isCallable && judge.mayBeCalled( old as AnyFunction, path ) ) {
				return { path, mayBeCalled: true };
			}
			judge.onComponent();
			return compareMembers( old!, next!, path );
		}
		const isAlike =
			isContainer( old ) &&
			isContainer( next ) &&
			Array.isArray( old ) === Array.isArray( next );
		return isAlike && groupsExports( next!, path )
			? compareMembers( old!, next!, path )
			: { path };
	}

	function compareMembers( old: object, next: object, path: string[] ): Stale | undefined {
		if ( compared.get( old ) === next ) {
			return undefined;
		}
		compared.set( old, next );
		const ownKeys = Object.keys( old ).filter( ( key ) => ! isAddedByOthers( old, key ) );
		for ( const key of new Set( [ ...ownKeys, ...Object.keys( next ) ] ) ) {
			const isWrapped = '$$typeof' in old && [ 'type', 'render' ].includes( key );
			const inner = isWrapped ? path : [ ...path, key ];
			const stale =
				Object.hasOwn( old, key ) && Object.hasOwn( next, key )
					? compare( read( old, key ), read( next, key ), inner, isWrapped )
					: { path: inner };
			if ( stale ) {
				return stale;
			}
		}
		return undefined;
	}

	return compare( held, now, [] );
}
