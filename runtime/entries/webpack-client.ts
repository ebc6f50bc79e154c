// The transport of webpack-dev-server's client. That client keeps its overlay and its hot updates;
// this finds the server again after a restart, and handles what hot updates do not carry.
import { applyChange } from '../client/changes';
import { stayConnected } from '../client/connection';
import { makePreviewsRefreshable } from '../client/previews';
import { reloadPage } from '../reload';

declare const __webpack_public_path__: string;
declare const __webpack_hash__: string;
declare const __webpack_require__: { i: Array< () => void >; hmrF(): string };
/** Where `server.json` is, from the build folder. */
declare const __BLOCK_REFRESH_ADDRESS__: string;

const buildUrl = new URL( __webpack_public_path__, location.href );

// WordPress may load its script between two of ours, so look before each module runs.
__webpack_require__.i.push( makePreviewsRefreshable );

export default class Transport {
	private opened = () => {};
	private forward: ( data: string ) => void = () => {};
	private isNewConnection = false;
	private serverHash = '';
	private queue = Promise.resolve();

	constructor( url: string ) {
		void stayConnected( url, new URL( __BLOCK_REFRESH_ADDRESS__, buildUrl ), {
			onOpen: () => {
				this.isNewConnection = true;
				this.opened();
			},
			onMessage: ( data ) => {
				this.queue = this.queue.then( () => this.receive( data ) ).catch( reportError );
			},
		} );
	}

	onOpen( listener: () => void ) {
		this.opened = listener;
	}

	onMessage( listener: ( data: string ) => void ) {
		this.forward = listener;
	}

	/** Never called back: the client would wait ever longer between attempts, and then give up. */
	onClose() {}

	private async receive( text: string ) {
		const { type, data } = JSON.parse( text );
		if ( type === 'block-refresh' ) {
			return applyChange( data, buildUrl );
		}
		// From `devServer.watchFiles` or `static`. The client would reload an editor for it.
		if ( type === 'static-changed' ) {
			return applyChange( { type: 'server', file: data }, buildUrl );
		}
		if ( type === 'hash' ) {
			this.serverHash = data;
		}
		if ( ( type === 'ok' || type === 'warnings' ) && this.isNewConnection ) {
			this.isNewConnection = false;
			if ( ! this.serverHash.includes( __webpack_hash__ ) && ! ( await hasUpdate() ) ) {
				// The client would reload too, but without a word and without the unsaved content.
				this.forward = () => {};
				return reloadPage(
					'the dev server',
					'has no update from the build that was loaded'
				);
			}
		}
		this.forward( text );
	}
}

async function hasUpdate(): Promise< boolean > {
	const manifest = new URL( __webpack_require__.hmrF(), buildUrl );
	return ( await fetch( manifest, { method: 'HEAD' } ) ).ok;
}
