/**
 * Watches the requests by which a page may save something. Browsers have no event for these, so it
 * wraps `fetch` and `XMLHttpRequest`, but only once a field has been edited or a reload is waiting.
 */
import { readSentValues, type SentValue } from './sent-values';

/**
 * WordPress sends these in the background: the heartbeat, autosaves, previews, the polling of
 * real-time collaboration and the user's preferences. They may contain what was typed, but do not save it.
 */
const NOT_A_SAVE =
	/heartbeat|autosave|block-renderer|wp-sync(\/|%2F)v\d+(\/|%2F)updates|users(\/|%2F)me\b/;

type SentListener = ( sent: SentValue[] ) => void;

const sentListeners = new Set< SentListener >();
const settledListeners = new Set< () => void >();
let underWay = 0;
let isWatching = false;
let isIgnoring = false;

/** @return A function to call when the request has ended. */
function begin( method: string, url: unknown, body: unknown ): ( hasWorked: boolean ) => void {
	if ( isIgnoring || /^(GET|HEAD|OPTIONS)$/i.test( method ) ) {
		return () => {};
	}
	const sent = readSentValues( body );
	const ajaxAction = sent.find( ( { keys } ) => keys.join() === 'action' )?.value;
	if ( NOT_A_SAVE.test( `${ url } ${ ajaxAction }` ) ) {
		return () => {};
	}
	underWay++;
	return ( hasWorked ) => {
		underWay--;
		if ( hasWorked ) {
			sentListeners.forEach( ( listener ) => listener( sent ) );
		}
		settledListeners.forEach( ( listener ) => listener() );
	};
}

function watch(): void {
	if ( isWatching ) {
		return;
	}
	isWatching = true;

	const { fetch } = window;
	window.fetch = ( input, options ) => {
		const { method = 'GET', url = input } = input as Partial< Request >;
		const end = begin( options?.method ?? method, url, options?.body );
		const response = fetch( input, options );
		response.then(
			( { ok } ) => end( ok ),
			() => end( false )
		);
		return response;
	};

	const { prototype } = XMLHttpRequest;
	const { open, send } = prototype;
	const targets = new WeakMap< XMLHttpRequest, [ method: string, url: unknown ] >();
	prototype.open = function ( this: XMLHttpRequest, ...args: [ string, string | URL ] ) {
		targets.set( this, [ args[ 0 ], args[ 1 ] ] );
		Reflect.apply( open, this, args );
	};
	prototype.send = function ( body ) {
		const end = begin( ...( targets.get( this ) ?? [ 'GET', '' ] ), body );
		// `wp_send_json_error()` answers with the status 200.
		const isRefused = () =>
			! this.responseType && /^\{"success":false/.test( this.responseText );
		const hasWorked = () => this.status >= 200 && this.status < 300 && ! isRefused();
		this.addEventListener( 'loadend', () => end( hasWorked() ), { once: true } );
		send.call( this, body );
	};
}

/**
 * Calls back with the values that each successful request has sent, except for `GET` and background
 * requests.
 */
export function onSent( listener: SentListener ): void {
	watch();
	sentListeners.add( listener );
}

export function onRequestsSettled( listener: () => void ): void {
	watch();
	settledListeners.add( listener );
}

export const isSending = (): boolean => underWay > 0;

/** Ignores the requests that `run` starts. */
export function unwatched< Result >( run: () => Result ): Result {
	isIgnoring = true;
	try {
		return run();
	} finally {
		isIgnoring = false;
	}
}
