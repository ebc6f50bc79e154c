/**
 * Watches the requests by which a page may save something. Browsers have no event for these, so it
 * wraps `fetch` and `XMLHttpRequest`, but only once the page has been used or a reload is waiting.
 */

/**
 * WordPress sends these in the background: the heartbeat, autosaves, previews, the polling of
 * real-time collaboration and the user's preferences. The last is our own.
 */
const NOT_A_SAVE =
	/heartbeat|autosave|block-renderer|wp-sync(\/|%2F)v\d+(\/|%2F)updates|users(\/|%2F)me\b|\/opcache\.php/;
/** `wp_send_json_error()` answers with the status 200. */
const REFUSAL = /^\s*\{"success":false/;

type Listener = ( url: string, hasWorked: Promise< boolean > ) => void;

const listeners = new Set< Listener >();
let underWay = 0;

function begin( method: string, url: unknown, body: unknown, outcome: () => Promise< boolean > ) {
	const ajaxAction = typeof body === 'string' && /(^|&)action=\w+/.exec( body )?.[ 0 ];
	if ( /^(GET|HEAD|OPTIONS)$/i.test( method ) || NOT_A_SAVE.test( `${ url } ${ ajaxAction }` ) ) {
		return;
	}
	underWay++;
	const hasWorked = outcome()
		.catch( () => false )
		.finally( () => underWay-- );
	listeners.forEach( ( listener ) => listener( String( url ), hasWorked ) );
}

function watch(): void {
	const { fetch } = window;
	window.fetch = ( input, options ) => {
		const { method = 'GET', url = input } = input as Partial< Request >;
		const response = fetch( input, options );
		begin( options?.method ?? method, url, options?.body, () =>
			response.then( async ( it ) => it.ok && ! REFUSAL.test( await it.clone().text() ) )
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
		begin( ...( targets.get( this ) ?? [ 'GET', '' ] ), body, async () => {
			await new Promise( ( it ) => this.addEventListener( 'loadend', it, { once: true } ) );
			const text = this.responseType ? JSON.stringify( this.response ) : this.responseText;
			return this.status >= 200 && this.status < 300 && ! REFUSAL.test( text );
		} );
		send.call( this, body );
	};
}

/** Calls back as each request begins, except for `GET` and background requests. */
export function onSending( listener: Listener ): void {
	if ( ! listeners.size ) {
		watch();
	}
	listeners.add( listener );
}

export const isSending = (): boolean => underWay > 0;
