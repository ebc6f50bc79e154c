/** Acts on what Vite's dev server says. */
import { because } from '../../../src/shared/causes';
import { applyChange } from '../../follow/client/changes';
import { makePreviewsRefreshable } from '../../follow/client/previews';
import { retry } from '../../follow/client/retry';
import { offerTerminal, reportTo, type Send } from '../../developer/notices/terminal';
import { reloadPage, turnsDownUpdates } from '../../developer/reload';
import { rememberServerState } from '../../platform/server-link';
import type { Greeting, PageMessage, SentChange } from '../../shared/protocol';
import { never } from '../../shared/waiting';
import { prepareToFollowSite, startFollowingSite } from '../../follow/site';
import { findFrameMaker } from '../../platform/wordpress/screen';
import { logFailure, reportFailure } from '../../developer/notices/report';
import { hasEntry, SERVER_URL, update } from '.';
import type { CompileError, ModuleUpdate } from './protocol';
import { thePage } from '../../shared/page';

export interface Hot {
	on< Payload >( event: string, listener: ( payload: Payload ) => unknown ): void;
	send( event: string, payload: unknown ): void;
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

async function applyUpdate( file: string, details: ModuleUpdate ) {
	const { time, modules, entries, styleErrors, hasOverlay } = details;
	styleErrors.forEach( ( error ) => logFailure( error.file, error.message ) );
	if ( turnsDownUpdates() ) {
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
		reportFailure( error.file, error.message );
	} else if ( here.some( ( { url } ) => ! hasEntry( url ) ) ) {
		reloadPage( file, because( 'neverRan' ) );
	} else {
		hasWorked = await update( saved, time );
	}
	here.forEach( ( { url } ) => postponed.set( url, hasWorked ? [] : [ ...new Set( saved ) ] ) );
}

async function reloadWhenBack() {
	const isBack = () =>
		fetch( `${ SERVER_URL }/@block-refresh/ready` ).then(
			( { ok } ) => ok,
			() => false
		);
	await retry( isBack, true );
	reloadPage( 'the dev server', because( 'restarted' ) );
}

/** A file may be saved while the page is loading, so the server first sends the changes of that time. */
function followChanges( hot: Hot ) {
	const send: Send = ( report ) => hot.send( 'block-refresh', { report } satisfies PageMessage );
	// Vite hands over one message at a time, and waits for each. Only module updates need that.
	hot.on( 'block-refresh', async ( change: SentChange ) => {
		reportTo( send );
		if ( change.type === 'update' ) {
			await applyUpdate( change.file, change.details as ModuleUpdate ).catch( reportError );
		} else {
			applyChange( change, new URL( `${ SERVER_URL }/` ) ).catch( reportError );
		}
	} );

	function join() {
		offerTerminal( send );
		hot.send( 'block-refresh:join', { missed: performance.now() } satisfies Greeting );
	}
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
		reloadPage( 'Vite', because( 'viteAsked' ) );
		return never();
	} );
	rememberServerState();
	prepareToFollowSite();
	// The dev server has served this code, so the page is a developer's.
	startFollowingSite();
	followChanges( hot );
	makePreviewsRefreshable();
}
