import { OPCACHE_FILE } from '../../../src/shared/opcache';
import { request } from '../../shared/leaving';
import { showNote } from '../../developer/notices/note';
import { warn } from '../../developer/notices/report';
import { findFrameMaker } from '../../platform/wordpress/screen';
import { debug } from '../../shared/debug';
import { pageAddress } from './messages';
import type { PageMessage, ServerAddress } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { isWebKit } from '../../shared/webkit';
import { waitForSite } from './late-files';
import { retry } from './retry';

interface Handlers {
	onOpen(): void;
	onMessage( data: string ): void;
	/** Whether the server admits this page with no token, so that it is worth a try without one. */
	isKnownSite?: boolean;
}

/** A `server.json` that is older than this may be a deployed copy. */
const FRESH_MS = 30_000;

/** Safari refuses such a socket with an `error` and no `close`, so the page does not try again. */
function explainMixedContent( { protocol, origin }: URL ): void {
	const isMixed = location.protocol === 'https:' && protocol === 'ws:';
	if ( isMixed && isWebKit() && ! findFrameMaker() ) {
		const text = `Saves will not show here, because Safari does not let an https page connect to ${ origin }. Use another browser, or give the dev server a trusted certificate: see docs/start.md in wp-block-refresh.`;
		warn( text );
		showNote( 'mixed content', { text, isWarning: true } );
	}
}

/**
 * Keeps a socket to webpack's or Rspack's dev server open.
 *
 * Each run of the server writes its port and a new token to a file in the build folder. Only the
 * site's own pages can read that, so the token admits them whatever the site's address is.
 *
 * A development build may have been deployed. Its visitors' browsers must not dial a port of their own
 * machines, so a page tries only if that file shows that the server is running.
 */
export class Connection {
	private socket?: WebSocket;
	private address?: ServerAddress;
	/** The changes of one save share a request for `server.json`, and so go on together. */
	private rereading?: Promise< void >;
	/** When the page last heard from the server. At first, it knows what was there when it loaded. */
	private upToDateAt = 0;

	constructor(
		private readonly socketUrl: URL,
		private readonly addressUrl: URL,
		private readonly handlers: Handlers
	) {
		void this.connect().then( ( isOpen ) =>
			isOpen ? undefined : retry( this.connect, false )
		);
	}

	send( data: PageMessage ): void {
		if ( this.socket?.readyState === WebSocket.OPEN ) {
			this.socket.send( JSON.stringify( { type: 'custom', event: 'block-refresh', data } ) );
		}
	}

	/** Whether the page can read `server.json`, without which `whenSiteHas` cannot tell. */
	get seesSite(): boolean {
		return !! this.address;
	}

	/** It is beside `server.json`. */
	get opcacheUrl(): URL | undefined {
		return this.address && new URL( OPCACHE_FILE, this.addressUrl );
	}

	/** Resolves once the site has the files that were written before `stamp`, or is not going to. */
	async whenSiteHas( stamp: number, save: Save ): Promise< void > {
		const hasArrived = () => ! this.address || this.address.stamp >= stamp;
		if ( ! hasArrived() ) {
			await waitForSite( async () => {
				await ( this.rereading ??= this.readAddress().then( ( address ) => {
					this.address = address ?? this.address;
					this.rereading = undefined;
				} ) );
				return hasArrived();
			}, save );
		}
	}

	/** Resolves to whether the server has admitted the page. */
	private readonly connect = async (): Promise< boolean > => {
		const earlier = this.address;
		const address = ( this.address = await this.readAddress() );
		// The clock of a container may be wrong, but its time still moves.
		const isRunning =
			address &&
			( this.upToDateAt ||
				Math.abs( Date.now() - address.time ) < FRESH_MS ||
				( earlier && earlier.time !== address.time ) );
		if ( ! isRunning && ! this.handlers.isKnownSite ) {
			debug( 'socket', `not connecting: ${ this.addressUrl } shows no running server` );
			return false;
		}
		const url = new URL( this.socketUrl );
		// For a server on every interface, the dev server's client guesses `wss:` on an https page.
		// Browsers let such a page open a plain socket to this machine alone.
		if ( address?.isPlain && url.protocol === 'wss:' ) {
			Object.assign( url, { protocol: 'ws:', hostname: 'localhost' } );
		}
		url.port = String( address?.port ?? url.port );
		debug( 'socket', `connecting to ${ url.origin }` );
		url.searchParams.set( 'token', address?.token ?? '' );
		url.searchParams.set( 'build', this.addressUrl.pathname.split( '/' ).at( -2 ) ?? '' );
		url.searchParams.set( 'url', pageAddress() );
		// The server repeats what changed in that time, and what has yet to reach the site.
		url.searchParams.set( 'missed', String( performance.now() - this.upToDateAt ) );
		url.searchParams.set( 'stamp', String( address?.stamp ) );

		return new Promise( ( resolve ) => {
			let isAdmitted = false;
			const socket = ( this.socket = new WebSocket( url ) );
			socket.onopen = this.handlers.onOpen;
			socket.onerror = () => isRunning && explainMixedContent( url );
			socket.onclose = () => ( isAdmitted ? retry( this.connect, true ) : resolve( false ) );
			socket.onmessage = ( { data } ) => {
				debug( 'socket', `received ${ data.slice( 0, 200 ) }` );
				if ( JSON.parse( data ).type !== 'error' ) {
					this.upToDateAt = performance.now();
					resolve( ( isAdmitted = true ) );
				}
				this.handlers.onMessage( data );
			};
		} );
	};

	private async readAddress(): Promise< ServerAddress | undefined > {
		try {
			const response = await request( this.addressUrl, { cache: 'no-store' } );
			return response.ok ? await response.json() : undefined;
		} catch {
			return undefined;
		}
	}
}
