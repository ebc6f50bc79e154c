/**
 * What a module does through `wp`. WordPress's packages keep state that cannot be read, such as the
 * middlewares of `apiFetch`. So a call is harmless only if it is tracked or known to be harmless.
 *
 * A package's exports cannot be replaced. While a module runs, `wp` is therefore a proxy, and what the
 * module takes from it stays one. At any other time those proxies only pass calls on.
 */
import { because } from '../../../../src/shared/causes';
import { noteHookRun } from '../../registries/hook-runs';
import { attributeChanges, unwatched, watchedContext, type Context } from '../../update/context';
import type { AnyFunction } from '../../../platform/wordpress';
import { domReady } from '../callbacks';
import { leaveMark } from '../effects';
import { noteRequest } from './spies';

const anyOf = ( words: string ) => words.trim().split( /\s+/ ).join( '|' );

/** Packages that keep nothing for their callers. What they do to the document is seen there. */
const STATELESS = new RegExp(
	`^(${ anyOf( `
		a11y autop blob blockSerializationDefaultParser components compose deprecated dom escapeHtml
		htmlEntities isShallowEqual keycodes primitives priorityQueue privateApis serverSideRender
		shortcode styleEngine template tokenList url warning wordcount` ) })$`
);

/** By WordPress's naming, these only read or build a value: components, hooks, translations and so on. */
const BUILDS_VALUE = new RegExp(
	`^(?!createRoot$)([A-Z_]|use[A-Z]|(${ anyOf( `
		get is has did doing current if create with clone find parse serialize sanitize validate
		normalize transform switch synchronize doBlocks rawHandler pasteHandler to concat cleanForSlug
		forwardRef lazy memo renderToString combineReducers keyedReducer dispatch sprintf date gmdate
		format humanTimeDiff applyFormat removeFormat toggleFormat insert join slice split` ) })([A-Z]|$))`
);

const buildsValue = ( name: string ) =>
	BUILDS_VALUE.test(
		name.replace( /^__(?:experimental|unstable)(.)/, ( _, it: string ) => it.toLowerCase() )
	);

const proxyByOriginal = new WeakMap< object, object >();
const originalByProxy = new WeakMap< object, object >();

const originalOf = < Value >( value: Value ) =>
	( originalByProxy.get( value as object ) ?? value ) as Value;

/** A selector may start its resolver, which is the store's doing, and happens only once. */
const SELECTORS = 'selectors';

function judge(
	path: string,
	context: Context,
	args: unknown[],
	call: ( args: unknown[] ) => unknown
) {
	if ( /^wp\.hooks\.(applyFilters|doAction)(Async)?$/.test( path ) ) {
		// What the handlers do is watched, as if the module had done it.
		noteHookRun(
			context.version,
			path.includes( 'Filters' ) ? 'filters' : 'actions',
			String( args[ 0 ] )
		);
		return call( args );
	}
	const result = unwatched( () =>
		path === 'wp.domReady' ? domReady( { args, call, context } ) : call( args )
	);
	if ( /^wp\.data\.(select|resolveSelect|suspendSelect)$/.test( path ) ) {
		return result && proxyOf( result, SELECTORS );
	}
	if ( path === 'wp.apiFetch' ) {
		noteRequest( context, ( args[ 0 ] as RequestInit | undefined )?.method );
	} else if ( path !== 'wp.domReady' && ! path.startsWith( SELECTORS ) ) {
		// A change to a registry is the more helpful cause.
		attributeChanges();
		leaveMark( context, because( 'lastingCall', path ) );
	}
	return result;
}

/** Whether calls of this member, or of its own members, have to be judged. */
function isJudged( holder: object, path: string, key: string | symbol ): key is string {
	const own = Object.getOwnPropertyDescriptor( holder, key );
	// A proxy may not stand in for a frozen property.
	if ( typeof key !== 'string' || ! own || ( own.writable === false && ! own.configurable ) ) {
		return false;
	}
	const value: unknown = Reflect.get( holder, key );
	return path === 'wp'
		? Object( value ) === value && ! STATELESS.test( key )
		: typeof value === 'function' && ( path === SELECTORS || ! buildsValue( key ) );
}

function proxyOf( value: object, path: string ): object {
	const original = originalOf( value );
	if ( ! proxyByOriginal.has( original ) ) {
		const proxy = new Proxy( original, {
			get( _, key ) {
				const member: unknown = Reflect.get( original, key );
				return isJudged( original, path, key )
					? proxyOf( member as object, `${ path }.${ key }` )
					: member;
			},
			set( _, key, given ) {
				const [ context, before ] = [ watchedContext(), Reflect.get( original, key ) ];
				const isPatch = typeof before === 'function' && before !== originalOf( given );
				if ( context && isPatch && isJudged( original, path, key ) ) {
					const name = `${ path }.${ key }`;
					leaveMark( context, because( 'replacedGlobal', name ) );
				}
				return Reflect.set( original, key, originalOf( given ) );
			},
			apply( _, receiver, args ) {
				const context = watchedContext();
				const call = ( given: unknown[] ) =>
					( original as AnyFunction ).apply( originalOf( receiver ), given );
				return context ? judge( path, context, args, call ) : call( args );
			},
		} );
		proxyByOriginal.set( original, proxy );
		originalByProxy.set( proxy, original );
	}
	return proxyByOriginal.get( original )!;
}

const page = globalThis as { wp?: object };

/** `wp` as a module sees it. */
export const watchedPackages = (): object | undefined => page.wp && proxyOf( page.wp, 'wp' );

/** @return A function that stops watching. */
export function watchPackages(): () => void {
	if ( page.wp ) {
		page.wp = watchedPackages();
	}
	return () => void ( page.wp &&= originalOf( page.wp ) );
}
