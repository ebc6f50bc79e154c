/** The functions of the browser and of jQuery through which a module starts something that lasts. */
import { because } from '../../../../src/shared/causes';
import type { Phase } from '../../history/modules';
import type { Context } from '../../update/context';
import { openUpdate } from '../../update/update';
import type { AnyFunction } from '../../../platform/wordpress';
import { bindToOwner, whenLoaded, type Call } from '../callbacks';
import { leaveMark, startEffect } from '../effects';

export interface SpiedCall extends Call {
	name: string;
	receiver: unknown;
	context: Context;
}

export interface Spy {
	/** The object that has the property, if this page has such an object. */
	holder: object | undefined;
	name: string;
	/** Which function of the property's descriptor is wrapped. By default, its value. */
	part?: 'value' | 'get' | 'set';
	handle( call: SpiedCall ): unknown;
}

interface JQuery {
	fn: object;
	event: Record< 'add' | 'remove', AnyFunction >;
	Event( type: string ): object;
}

const jQuery = () => ( window as { jQuery?: JQuery } ).jQuery;
const isFunction = ( value: unknown ): value is AnyFunction => typeof value === 'function';

/** The callbacks run later, once. A promise cannot be cancelled, so they are only watched. */
const later = ( { args, call, context }: SpiedCall ) =>
	call( args.map( ( it ) => ( isFunction( it ) ? bindToOwner( context, 'late', it ) : it ) ) );

/** Adds the callback at `index` for a load event, or calls it with `given` in place of that event. */
function onLoad( { args, call, context }: SpiedCall, index: number, phase: Phase, given: unknown ) {
	const bound = bindToOwner( context, phase, args[ index ] as AnyFunction );
	return context.version.isUpdate
		? whenLoaded( context, () => bound( given ) )
		: call( args.with( index, bound ) );
}

function listener( spied: SpiedCall ): unknown {
	const { name, args, call, context } = spied;
	const [ type, callback, options ] = args as [ string, EventListener, EventListenerOptions ];
	const target = ( spied.receiver ?? window ) as EventTarget;
	const isLoadEvent = type === 'DOMContentLoaded' || ( type === 'load' && target === window );
	if ( isLoadEvent && isFunction( callback ) ) {
		return onLoad( spied, 1, type === 'load' ? 'late' : 'ready', new Event( type ) );
	}
	call( args );
	startEffect( context, name, {
		setActive: ( isActive ) =>
			isActive ? call( args ) : target.removeEventListener( type, callback, options ),
	} );
	return undefined;
}

const timer =
	( cancel: ( id: number ) => void, { repeats = false } = {} ) =>
	( { name, args, call, context }: SpiedCall ): unknown => {
		const [ callback, ...rest ] = args;
		if ( ! isFunction( callback ) ) {
			return call( args );
		}
		const bound = bindToOwner( context, 'late', callback );
		let isActive = true;
		const fire = ( ...given: unknown[] ) => {
			if ( ! repeats ) {
				forget();
			}
			// An inactive module may only be postponed: its update was rolled back because another
			// module failed, and the next update will include it. An interval can skip a turn, but
			// a timeout fires only once. So it runs, and its registrations are recorded for that
			// next update.
			return ( isActive || ! repeats ) && bound( ...given );
		};
		const id = call( [ fire, ...rest ] ) as number;
		const forget = startEffect( context, name, {
			setActive: ( value ) => ( isActive = value ),
			dispose: () => cancel( id ),
		} );
		return id;
	};

function observer( { name, args: [ callback, ...rest ], call, context }: SpiedCall ): unknown {
	let isActive = true;
	function notify( this: unknown, ...given: unknown[] ) {
		return isActive && ( callback as AnyFunction ).apply( this, given );
	}
	const made = call( [ notify, ...rest ] ) as { disconnect(): void };
	startEffect( context, name, {
		setActive: ( value ) => ( isActive = value ),
		dispose: () => made.disconnect(),
	} );
	return made;
}

/** Every way to add a jQuery handler ends in `jQuery.event.add`. */
function jQueryHandler( spied: SpiedCall ): unknown {
	const { args, call, context } = spied;
	const [ element, types, handler, , selector ] = args;
	const { event, Event } = jQuery()!;
	if ( element === window && /^load(\.\S*)?$/.test( String( types ) ) ) {
		return onLoad( spied, 2, 'late', Event( 'load' ) );
	}
	call( args );
	startEffect( context, "jQuery's on", {
		setActive: ( isActive ) =>
			isActive ? call( args ) : event.remove( element, types, handler, selector ),
	} );
	return undefined;
}

/** jQuery calls back from a timer, so a page load runs this after every `domReady` callback. */
function jQueryReady( spied: SpiedCall ): unknown {
	if ( isFunction( spied.args[ 0 ] ) ) {
		onLoad( spied, 0, 'late', jQuery() );
	}
	return spied.receiver;
}

/** A request that only reads is harmless. What its callbacks do is watched in its turn. */
export function noteRequest( context: Context, method: unknown = 'GET' ): void {
	if ( ! /^(GET|HEAD|OPTIONS)$/i.test( String( method ) ) ) {
		leaveMark( context, because( 'sentRequest', String( method ).toUpperCase() ) );
	}
}

const request =
	( methodIn: ( ...args: never[] ) => unknown ) =>
	( { args, call, context }: SpiedCall ) => {
		noteRequest( context, methodIn( ...( args as never[] ) ) );
		return call( args );
	};

function connection( { name, args, call, context }: SpiedCall ): unknown {
	const made = call( args ) as { readyState: number };
	// From 2 on, both kinds are closing or closed.
	leaveMark( context, because( 'lastingUse', name ), () => made.readyState < 2 );
	return made;
}

function lasting( { name, args, call, context }: SpiedCall ): unknown {
	leaveMark( context, because( 'lastingUse', name ) );
	return call( args );
}

/** The first definition may have been out of sight, as in an event handler. A second one would throw. */
function defineElement( spied: SpiedCall ): unknown {
	const { receiver, args, call, context } = spied;
	const [ tag ] = args as [ string ];
	const cause = because( 'customElement', tag );
	leaveMark( context, cause );
	const update = ( receiver as CustomElementRegistry ).get( tag ) && openUpdate();
	return update ? update.requireReload( context.version.file, cause ) : call( args );
}

const spies = (
	holder: Spy[ 'holder' ],
	names: string,
	handle: Spy[ 'handle' ],
	part?: Spy[ 'part' ]
) => names.split( ' ' ).map( ( name ): Spy => ( { holder, name, handle, part } ) );

export const findSpies = (): Spy[] => [
	...spies( EventTarget.prototype, 'addEventListener', listener ),
	...spies(
		window,
		'setTimeout',
		timer( ( id ) => clearTimeout( id ) )
	),
	...spies(
		window,
		'setInterval',
		timer( ( id ) => clearInterval( id ), { repeats: true } )
	),
	...spies(
		window,
		'requestAnimationFrame',
		timer( ( id ) => cancelAnimationFrame( id ) )
	),
	...spies(
		window,
		'requestIdleCallback',
		timer( ( id ) => cancelIdleCallback( id ) )
	),
	...spies( window, 'MutationObserver ResizeObserver IntersectionObserver', observer ),
	...spies( window, 'queueMicrotask', later ),
	...spies( Promise.prototype, 'then', later ),

	...spies(
		window,
		'fetch',
		request( ( url: Partial< Request >, init?: RequestInit ) => init?.method ?? url?.method )
	),
	...spies(
		XMLHttpRequest.prototype,
		'open',
		request( ( method ) => method )
	),
	...spies(
		Navigator.prototype,
		'sendBeacon',
		request( () => 'POST' )
	),
	...spies( window, 'WebSocket EventSource', connection ),

	...spies( window, 'Worker SharedWorker', lasting ),
	...spies( window, 'onload', lasting, 'set' ),
	...spies( Document.prototype, 'cookie', lasting, 'set' ),
	...spies( Storage.prototype, 'setItem removeItem clear', lasting ),
	...spies( History.prototype, 'pushState replaceState', lasting ),
	...spies( CustomElementRegistry.prototype, 'define', defineElement ),
	// A frame, such as the editor's canvas, has functions of its own that no spy sees.
	...spies( HTMLIFrameElement.prototype, 'contentDocument contentWindow', lasting, 'get' ),

	...spies( jQuery()?.event, 'add', jQueryHandler ),
	...spies( jQuery()?.fn, 'ready', jQueryReady ),
	...spies( jQuery(), 'ajaxPrefilter ajaxTransport', lasting ),
];
