/**
 * The host for a script module, such as a `viewScriptModule`. Not every bundler can hot-update ES
 * module output, so this treats a whole bundle as one module, and updates it by importing the new
 * build.
 */
import { because } from '../../src/shared/causes';
import { renewInCache } from '../follow/client/browser-cache';
import { scriptModules } from '../follow/client/script-modules';
import { connect } from './connect';
import { request, wasCutOff } from '../shared/leaving';
import type { Self } from '../shared/entry-script';
import type { Evaluation, Graph, Tracker } from '../shared/host';
import type { Save } from '../shared/save';
import { reloadPage, turnsDownUpdates } from '../developer/reload';
import { fileKey } from '../platform/wordpress/assets';

interface Swap {
	file: string;
	evaluation?: Evaluation;
}

function follow( self: Self, id: string ) {
	const graph: Graph = connect( { rerun() {} } );
	let swap: Swap | undefined;
	let hasTrackedCalls = false;
	let queue = Promise.resolve();

	function start(): () => Tracker {
		let hasEnded = false;
		if ( swap ) {
			graph.begin();
			graph.retire( [ { id, wasEdited: true, isOnlySideEffects: true } ] );
		}
		const file = swap?.file ?? id.replace( /^.*?\/build\//, '' );
		function end() {
			hasEnded = true;
			// This makes the runtime notice that the module has ended, so that what other code does
			// next is not attributed to it.
			graph.isEvaluating();
			document.removeEventListener( 'load', onLoad, true );
		}
		// WebKit may run the page's next script before any microtask, but not before this event.
		const onLoad = ( { target }: Event ) => target instanceof HTMLScriptElement && end();
		graph.unwatched( () => document.addEventListener( 'load', onLoad, true ) );
		queueMicrotask( end );
		const evaluation = graph.evaluate( id, { file, imports: [], hasEnded: () => hasEnded } );
		if ( swap ) {
			swap.evaluation = evaluation;
		}
		return () => ( ( hasTrackedCalls = true ), evaluation.tracker );
	}

	async function update( file: string, version: string, save: Save ): Promise< void > {
		renewInCache( self.url );
		if ( turnsDownUpdates( save ) ) {
			return;
		}
		if ( ! hasTrackedCalls ) {
			return reloadPage( file, because( 'noStore' ), save );
		}
		// The browser runs each URL only once, and an edit may restore an earlier version, so the
		// time is added.
		const url = new URL( `?ver=${ version }-${ Date.now() }`, self.url ).href;
		const current: Swap = ( swap = { file } );
		try {
			const exports = await self.load( url );
			current.evaluation?.end();
			if ( Object.keys( exports ).length || ! current.evaluation ) {
				graph.requireReload( file, because( 'moduleExports' ) );
			}
		} catch ( error ) {
			if ( current.evaluation ) {
				current.evaluation.fail( error );
			} else if ( await wasCutOff() ) {
				swap = undefined;
				return update( file, version, save );
			} else {
				graph.requireReload( file, because( 'notImported', String( error ) ) );
			}
		}
		swap = undefined;
		graph.commit( save );
	}

	graph.addRoot( id );
	return {
		start,
		update: ( file: string, version: string, save: Save ) =>
			( queue = queue.then( () => update( file, version, save ) ) ),
	};
}

/** A block's script or the line of PHP from `init` brings the client. Without those, a module has to. */
async function loadClient( { url, client }: Self ): Promise< void > {
	if ( document.readyState !== 'complete' ) {
		await new Promise( ( resolve ) => window.addEventListener( 'load', resolve ) );
	}
	if ( ! client || client.id in window ) {
		return;
	}
	// It has no file while no dev server runs, and a site may answer for that with a page.
	const src = new URL( `${ client.file }?ver=${ Date.now() }`, url ).href;
	const response = await request( src, { method: 'HEAD' } ).catch( () => undefined );
	if ( response?.ok && ! response.headers.get( 'Content-Type' )?.includes( 'html' ) ) {
		const script = Object.assign( document.createElement( 'script' ), { src } );
		script.nonce = document.querySelector< HTMLElement >( 'script[nonce]' )?.nonce ?? '';
		document.head.appendChild( script ).remove();
	}
}

/** Call it before the bundle's own code runs. */
export function connectScriptModule( self: Self ): () => Tracker {
	const id = fileKey( self.url );
	if ( ! scriptModules().has( id ) ) {
		scriptModules().set( id, follow( self, id ) );
		void loadClient( self );
	}
	return scriptModules().get( id )!.start();
}
