/** Acts on what Vite's dev server says. */
import { because } from '../../../src/shared/causes';
import { OPCACHE_FILE } from '../../../src/shared/opcache';
import { applyChange } from '../../follow/client/changes';
import { pageAddress, receiveSaves } from '../../follow/client/messages';
import { makePreviewsRefreshable } from '../../follow/client/previews';
import { retry } from '../../follow/client/retry';
import { clearOpcacheBeforeReloads } from '../../follow/opcache';
import { ownSave } from '../../developer/notices/terminal';
import { reloadPage, turnsDownUpdates } from '../../developer/reload';
import { rememberServerState } from '../../platform/server-link';
import { request } from '../../shared/leaving';
import type { CompileError, PageEvents, ServerMessage, ViteUpdate } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { never } from '../../shared/waiting';
import { prepareToFollowSite, startFollowingSite } from '../../follow/site';
import { findFrameMaker } from '../../platform/wordpress/screen';
import { logFailure, reportFailure } from '../../developer/notices/report';
import { hasEntry, SERVER_URL, update } from '.';
import { thePage } from '../../shared/page';

export interface Hot {
	on< Payload >( event: string, listener: ( payload: Payload ) => unknown ): void;
	send< Event extends keyof PageEvents >( event: Event, payload: PageEvents[ Event ] ): void;
}

declare module '../../shared/page' {
	interface Page {
		/** The addresses of the dev servers whose client has loaded. */
		viteServers: Set< string >;
	}
}

const OVERLAY = 'vite-error-overlay';

/** For each entry, the saved modules that a failure has kept from the page. */
const postponed = new Map< string, number[] >();

type Overlay = HTMLElement & { close(): void };

/** Replaces what Vite's overlay shows. */
function showOverlay( error?: CompileError ) {
	document.querySelectorAll< Overlay >( OVERLAY ).forEach( ( overlay ) => overlay.close() );
	const ErrorOverlay = customElements.get( OVERLAY );
	if ( error && ErrorOverlay ) {
		document.body.append(
			new ErrorOverlay( { message: error.message, id: error.file, stack: '' } )
		);
	}
}

async function applyUpdate( { file, details }: ViteUpdate, save: Save ) {
	const { time, modules, entries, styleErrors, hasOverlay } = details;
	styleErrors.forEach( ( error ) => logFailure( error.file, error.message ) );
	if ( turnsDownUpdates( save ) ) {
		return;
	}

	const urls = [ ...document.scripts ].map( ( { src } ) => src );
	const here = entries
		.map( ( entry ) => ( { ...entry, url: new URL( SERVER_URL + entry.url ).href } ) )
		.filter( ( { url } ) => urls.includes( url ) );
	const saved = [ ...modules, ...here.flatMap( ( { url } ) => postponed.get( url ) ?? [] ) ];
	const error = here.find( ( entry ) => entry.error )?.error;
	showOverlay( hasOverlay ? ( error ?? styleErrors[ 0 ] ) : undefined );
	let hasWorked = false;

	if ( error ) {
		reportFailure( error.file, error.message, save );
	} else if ( here.some( ( { url } ) => ! hasEntry( url ) ) ) {
		reloadPage( file, because( 'neverRan' ), save );
	} else {
		hasWorked = await update( saved, time, save );
	}
	here.forEach( ( { url } ) => postponed.set( url, hasWorked ? [] : [ ...new Set( saved ) ] ) );
}

async function reloadWhenBack() {
	const isBack = () =>
		request( `${ SERVER_URL }/@block-refresh/ready` ).then(
			( { ok } ) => ok,
			() => false
		);
	await retry( isBack, true );
	reloadPage( 'the dev server', because( 'restarted' ), ownSave() );
}

/** Vite has no `server.json`, so only the tags that connect.php prints tell where the site has our PHP. */
function findOpcacheUrl(): URL | undefined {
	const tag = [ ...document.scripts ].find(
		( it ) => it.src.startsWith( SERVER_URL ) && it.dataset.blockRefresh
	);
	return tag && new URL( `${ tag.dataset.blockRefresh }/${ OPCACHE_FILE }`, location.href );
}

/** A file may be saved while the page is loading, so the server first sends the changes of that time. */
function followChanges( hot: Hot ) {
	clearOpcacheBeforeReloads( findOpcacheUrl );
	let updates: Promise< unknown > = Promise.resolve();
	const receive = receiveSaves(
		( message ) => hot.send( 'block-refresh', message ),
		( change, save ) => {
			if ( change.type !== 'update' ) {
				const buildUrl = new URL( `${ SERVER_URL }/` );
				return applyChange( change, { buildUrl, opcacheUrl: findOpcacheUrl() }, save );
			}
			const applied = updates.then( () => applyUpdate( change, save ) );
			updates = applied.catch( () => {} );
			return applied;
		}
	);
	// Vite hands over one message at a time, and waits for each. Only module updates need that.
	hot.on( 'block-refresh', ( message: ServerMessage ) => {
		receive( message );
		return updates;
	} );

	const join = () =>
		hot.send( 'block-refresh:join', { url: pageAddress(), missed: performance.now() } );
	const [ load ] = performance.getEntriesByType( 'navigation' ) as PerformanceNavigationTiming[];
	// Modules run before this event, but after `readyState` has left "loading".
	if ( load?.domContentLoadedEventStart ) {
		join();
	} else {
		document.addEventListener( 'DOMContentLoaded', join, { once: true } );
	}
}

export function listen( hot: Hot ) {
	// The canvas iframe loads the editor's scripts too. The copy in the editor's window updates the
	// canvas, so the copy in the iframe stays passive.
	const maker = findFrameMaker();
	const isPassive = !! maker && !! thePage( maker ).viteServers?.has( SERVER_URL );
	( thePage().viteServers ??= new Set() ).add( SERVER_URL );

	// Vite waits for this listener, and would then reload with no word and without unsaved content.
	hot.on( 'vite:ws:disconnect', () => new Promise( () => isPassive || reloadWhenBack() ) );
	if ( isPassive ) {
		return;
	}
	hot.on( 'vite:beforeFullReload', ( { path }: { path?: string } ) => {
		if ( path?.endsWith( '.html' ) ) {
			return undefined;
		}
		reloadPage( 'Vite', because( 'viteAsked' ), ownSave() );
		return never();
	} );
	rememberServerState();
	prepareToFollowSite();
	// The dev server has served this code, so the page is a developer's.
	startFollowingSite();
	followChanges( hot );
	makePreviewsRefreshable();
}
