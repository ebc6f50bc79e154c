// The transport of webpack-dev-server's client. That client keeps its overlay and its hot updates;
// this finds the server again after a restart, and handles what hot updates do not carry.
import { isLoopback } from '../../src/shared/loopback';
import { applyChange } from '../follow/client/changes';
import { Connection } from '../follow/client/connection';
import { receiveSaves } from '../follow/client/messages';
import { makePreviewsRefreshable } from '../follow/client/previews';
import { forgetProblems } from '../follow/client/problems';
import { EarlyUpdates } from '../hosts/webpack/early-updates';
import { followEntryScripts } from '../hosts/webpack/entry-scripts';
import { forgetLoadedChunks } from '../hosts/webpack/loaded-chunks';
import { keepOneClient } from '../hosts/webpack/one-client';
import { BuildSaves } from '../hosts/webpack/saves';
import type { WebpackHot, WebpackRequire } from '../hosts/webpack/types';
import { reportUnsupported } from '../developer/notices/unsupported';
import { prepareForReloads, reloadPage, turnsDownUpdates } from '../developer/reload';
import { unwrittenBuilds } from '../developer/reload/unwritten-builds';
import { link, rememberServerState } from '../platform/server-link';
import { holdBackgroundWork } from '../shared/background-work';
import type { Build, SentChange, Unswappable } from '../shared/protocol';
import type { Save } from '../shared/save';
import { poll } from '../shared/waiting';
import { clearOpcacheBeforeReloads } from '../follow/opcache';
import { prepareToFollowSite, startFollowingSite } from '../follow/site';

declare const module: { hot?: WebpackHot };
declare const __webpack_public_path__: string;
declare const __webpack_hash__: string;
declare const __webpack_require__: WebpackRequire;
/** Where `server.json` is, from the build folder. */
declare const __BLOCK_REFRESH_ADDRESS__: string;
declare const __BLOCK_REFRESH_TARGET__: string;
/** The origins that the user has named as the development site. */
declare const __BLOCK_REFRESH_SITES__: string[];
declare const __BLOCK_REFRESH_CHUNK_LIST__: string;

const CANNOT_READ = `the page cannot read ${ __BLOCK_REFRESH_ADDRESS__ } in the build folder. Have the site serve that file`;
const buildUrl = new URL( __webpack_public_path__, location.href );

prepareForReloads();
rememberServerState();
if ( module.hot ) {
	forgetLoadedChunks( module.hot, __BLOCK_REFRESH_CHUNK_LIST__ );
}
followEntryScripts(
	__webpack_require__,
	__BLOCK_REFRESH_TARGET__,
	__BLOCK_REFRESH_CHUNK_LIST__,
	module.hot
);
prepareToFollowSite();
// WordPress may load its script between two of ours, so look before each module runs.
__webpack_require__.i.push( makePreviewsRefreshable );
window.addEventListener( 'DOMContentLoaded', makePreviewsRefreshable, { capture: true } );

export default class Transport {
	private opened = () => {};
	private forward: ( data: string ) => void = () => {};
	/** The hash of the last build that was written, or that came early. */
	private serverHash = '';
	/** The hash of the last build. The message that follows it says whether that has errors. */
	private announcedHash = '';
	private hasNewEntries = false;
	private readonly connection: Connection;
	private readonly early = module.hot && new EarlyUpdates( __webpack_require__, module.hot );
	private readonly builds = module.hot && new BuildSaves( __webpack_require__, module.hot );
	private readonly receiveSave = receiveSaves(
		( message ) => this.connection.send( message ),
		( change, save ) => this.apply( change, save )
	);

	constructor( url: string ) {
		const socketUrl = new URL( url );
		socketUrl.searchParams.set( 'target', __BLOCK_REFRESH_TARGET__ );
		const addressUrl = new URL( __BLOCK_REFRESH_ADDRESS__, buildUrl );
		this.connection = new Connection( socketUrl, addressUrl, {
			isKnownSite:
				isLoopback( location.hostname ) ||
				__BLOCK_REFRESH_SITES__.includes( location.origin ),
			onOpen: () => {
				forgetProblems();
				this.opened();
				this.tellHash();
			},
			onMessage: ( data ) => void this.receive( data ).catch( reportError ),
		} );
		module.hot?.addStatusHandler( ( status ) => {
			// A later handler commits and reports the update, and the build must not go on before that.
			if ( status === 'idle' ) {
				queueMicrotask( () => this.tellHash() );
			}
		} );
		clearOpcacheBeforeReloads( () => this.connection.opcacheUrl );
		keepOneClient( __webpack_require__ );
		link().builds.push( () => this.prepareForNewEntry() );
	}

	onOpen( listener: () => void ) {
		this.opened = listener;
	}

	onMessage( listener: ( data: string ) => void ) {
		this.forward = listener;
	}

	/** Never called back: the client would wait ever longer between attempts, and then give up. */
	onClose() {}

	/** The server keeps the hot updates that follow this build, unless the page is waiting to reload. */
	private tellHash() {
		this.connection.send( { hash: turnsDownUpdates() ? '' : __webpack_hash__ } );
	}

	private isBehind() {
		return ! this.serverHash.includes( __webpack_hash__ );
	}

	/** A new entry may need helpers that a hot update brings to webpack's runtime. */
	private async prepareForNewEntry() {
		await poll( () => ! this.isBehind() && module.hot?.status() === 'idle', 3000 );
		const { O: waitingEntries } = __webpack_require__;
		if ( ! waitingEntries ) {
			return;
		}
		reportUnsupported( 'the bundler', waitingEntries.j ? [] : [ '__webpack_require__.O.j' ] );
		// A new entry also waits for its CSS chunks. Only the runtime of a fresh page load knows
		// that they are loaded, so report every chunk as loaded.
		const takeChunksAsLoaded = () => void ( waitingEntries.j = () => true );
		takeChunksAsLoaded();
		if ( ! this.hasNewEntries ) {
			this.hasNewEntries = true;
			// A hot update that comes while the entry is loading puts webpack's own function back.
			module.hot?.addStatusHandler( takeChunksAsLoaded );
		}
	}

	private async receive( text: string ) {
		const { type, event, data, params } = JSON.parse( text );
		// A build has begun, and runs on the same processors as this page. Any other message ends it.
		holdBackgroundWork( type === 'invalid' ? 5000 : 100 );
		if ( type !== 'error' ) {
			startFollowingSite();
		}
		if ( event === 'block-refresh' ) {
			return this.receiveSave( data );
		}
		// From `devServer.watchFiles` or `static`. The client would reload an editor for it.
		if ( type === 'static-changed' ) {
			const change = { type: 'server', file: data, stamp: 0 } as const;
			return this.receiveSave( { changes: [ change ], isLast: true } );
		}
		if ( type === 'hash' ) {
			this.announcedHash = data;
			this.tellHash();
		}
		// A build with errors sends its warnings too. `still-ok` follows a save that was undone at once,
		// whose update this page may have had early.
		const isWritten =
			type === 'ok' ||
			type === 'still-ok' ||
			( type === 'warnings' && ! params?.preventReloading );
		if ( isWritten ) {
			this.serverHash = this.announcedHash;
		}
		const hasUpdate = isWritten && this.isBehind();
		if ( type === 'errors' && ! this.isBehind() ) {
			this.builds?.waitForFix();
		}
		this.forward( text );

		// The client stops for good at a `beforeunload`, even if the user then stays on the page.
		if ( hasUpdate && ! turnsDownUpdates() ) {
			await this.catchUp();
		}
	}

	private async catchUp() {
		while ( this.isBehind() && module.hot?.status() === 'idle' ) {
			await module.hot.check( true );
		}
	}

	/** A page that cannot take an update early gets it in the usual way, when the build has ended. */
	private async takeBuild( { hash, early: update, stamp }: Build & SentChange, save: Save ) {
		const { connection, early, builds } = this;
		if ( ! update ) {
			return builds?.add( hash, save );
		}
		// A script that has yet to run comes from the site, which would not have this build by then.
		const awaitsScripts = document.readyState !== 'complete' || link().awaitsScripts;
		const isWelcome = connection.seesSite && ! awaitsScripts && ! turnsDownUpdates();
		if ( isWelcome && early?.canApply( update ) ) {
			this.serverHash = hash;
			builds?.add( hash, save );
			await early.apply( update, () => connection.whenSiteHas( stamp, save ) );
			await this.catchUp();
		} else {
			if ( ! connection.seesSite ) {
				early?.explainWait( CANNOT_READ );
			}
			// The build is waiting for this page's answer.
			this.tellHash();
		}
	}

	/** The reload is asked for at once, so that the page turns down the hot update that follows. */
	private reloadIfRun( { file, cause, modules, stamp }: Unswappable & SentChange, save: Save ) {
		if ( modules.some( ( id ) => __webpack_require__.c[ id ] ) ) {
			unwrittenBuilds().push( () => this.connection.whenSiteHas( stamp, save ) );
			reloadPage( file, cause, save );
		}
	}

	private async apply( change: SentChange, save: Save ) {
		if ( change.type === 'build' ) {
			return this.takeBuild( change, save );
		}
		if ( change.type === 'unswappable' ) {
			return this.reloadIfRun( change, save );
		}
		// A stylesheet is waited for by its content.
		if ( change.type !== 'style' ) {
			await this.connection.whenSiteHas( change.stamp, save );
		}
		await applyChange( change, { buildUrl, opcacheUrl: this.connection.opcacheUrl }, save );
	}
}
