import type { ServerAddress } from '../shared/protocol';

const POLL_MS = 1000;
// Each failed attempt prints an error in the console, and a 404 makes WordPress start up.
const RETRY_MS = 15_000;

interface Handlers {
	onOpen(): void;
	onMessage( data: string ): void;
}

/**
 * Keeps a socket to the dev server open for as long as the page lives.
 *
 * Each run of the server writes its port and a new token to a file in the build folder. Only the
 * site's own pages can read that, so the token admits them whatever the site's address is.
 */
export async function stayConnected( socketUrl: string, addressUrl: URL, handlers: Handlers ) {
	let upToDateAt = 0;
	let failed: { token?: string; at: number } | undefined;

	for (;;) {
		const address = await readAddress( addressUrl );
		if ( ! failed || failed.token !== address?.token || Date.now() - failed.at > RETRY_MS ) {
			const url = new URL( socketUrl );
			url.port = String( address?.port ?? url.port );
			url.searchParams.set( 'token', address?.token ?? '' );
			url.searchParams.set( 'build', addressUrl.pathname.split( '/' ).at( -2 ) ?? '' );
			// The server repeats what changed in that time. A duration needs no common clock.
			url.searchParams.set( 'missed', String( performance.now() - upToDateAt ) );

			const heardAt = await listen( url, handlers );
			upToDateAt = heardAt ?? upToDateAt;
			failed = heardAt ? undefined : { token: address?.token, at: Date.now() };
		}
		await new Promise( ( resolve ) => setTimeout( resolve, address ? POLL_MS : POLL_MS * 5 ) );
	}
}

async function readAddress( url: URL ): Promise< ServerAddress | undefined > {
	try {
		const response = await fetch( url, { cache: 'no-store' } );
		return response.ok ? await response.json() : undefined;
	} catch {
		return undefined;
	}
}

/** Resolves when the socket closes, with the time of its last message if it was admitted. */
function listen( url: URL, handlers: Handlers ): Promise< number | undefined > {
	return new Promise( ( resolve ) => {
		let heardAt: number | undefined;
		const socket = new WebSocket( url );
		socket.onopen = handlers.onOpen;
		socket.onclose = () => resolve( heardAt );
		socket.onmessage = ( { data } ) => {
			if ( JSON.parse( data ).type !== 'error' ) {
				heardAt = performance.now();
			}
			handlers.onMessage( data );
		};
	} );
}
