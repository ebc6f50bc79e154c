/**
 * Runs the scripts that PHP has started to enqueue, and undoes the registrations of those that it
 * no longer enqueues.
 */
import { because, type Cause } from '../../../src/shared/causes';
import { allRoots, moveRoot, type Root } from '../../swap/history/modules';
import { whenBuildsAreOnSite } from '../../developer/reload/unwritten-builds';
import { request, wasCutOff } from '../../shared/leaving';
import { poll } from '../../shared/waiting';
import { isCoreScript, type Script } from '../../platform/wordpress/assets';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { link } from '../../platform/server-link';

/** The keys of the scripts that have run on this page and have not been undone. */
let present: Set< string > | undefined;

/** If the build folder has just been deleted, the dev server has written it again within this time. */
export const RESTORE_MS = 4000;

const rootsOf = ( { key }: Script ) => allRoots().filter( ( root ) => root.script === key );
/**
 * In development, a block with no script gets the runtime chunk as its script. That is never undone
 * or moved.
 */
const isClient = ( { key }: Script ) => /\/block-refresh[^/]*\/runtime\.js$/.test( key );

/**
 * A hot update removes the modules of an entry that has left the build. If the entry is back before
 * the server's state is fetched, its script seems never to have gone, and yet has to run again.
 */
const wasRemoved = ( script: Script ) =>
	rootsOf( script ).some( ( { module: { id, bundle } } ) => bundle.host.hasRemoved?.( id ) );

/** Resolves once the page has the hot updates that the dev servers have announced. */
export const whenBuildsAreApplied = (): Promise< unknown > =>
	Promise.all( link().builds.map( ( whenReady ) => whenReady() ) );

export function findNewScripts( previous: ServerState, fresh: ServerState ): Script[] {
	const known = ( present ??= new Set( previous.scripts.map( ( { key } ) => key ) ) );
	return fresh.scripts.filter(
		( script, index ) =>
			( ! known.has( script.key ) || wasRemoved( script ) ) &&
			! script.isModule &&
			! previous.concatenated.includes( script.handle ) &&
			fresh.scripts.findIndex( ( it ) => it.key === script.key ) === index
	);
}

const whenSettled = ( element: HTMLElement ) =>
	new Promise< boolean >( ( resolve ) => {
		element.addEventListener( 'load', () => resolve( true ) );
		element.addEventListener( 'error', () => resolve( false ) );
	} );

/**
 * Preloads the scripts. The editor's stores are paused while they run, so that should not include a
 * download.
 *
 * @param isOvertaken Whether a later save has come, which may have removed a script again.
 */
export async function prepareScripts(
	scripts: Script[],
	isOvertaken: () => boolean
): Promise< void > {
	if ( ! scripts.length ) {
		return;
	}
	link().awaitsScripts = true;
	await whenBuildsAreApplied();
	await whenBuildsAreOnSite();
	// Chromium keeps a preload that has failed, and gives it to each later request for that URL. So the
	// preload comes only once the file is there. The status of another origin's file cannot be read.
	const isThere = ( url: string ) =>
		request( url, { method: 'HEAD', mode: 'no-cors' } ).then(
			( { ok, type } ) => ok || type === 'opaque',
			() => false
		);
	const preload = async ( { url }: Script ) => {
		if (
			( await poll( () => isOvertaken() || isThere( url ), RESTORE_MS ) ) &&
			! isOvertaken()
		) {
			const hint = document.createElement( 'link' );
			Object.assign( hint, { rel: 'preload', as: 'script', href: url } );
			await whenSettled( document.head.appendChild( hint ) );
			hint.remove();
		}
	};
	await Promise.all( scripts.map( preload ) );
}

/** @return Whether its file could be loaded. */
export async function runScript( { tags }: Script, page: Document ): Promise< boolean > {
	const run = async ( tag: HTMLScriptElement ): Promise< boolean > => {
		// A script that was parsed in another document would never run.
		const copy = page.createElement( 'script' );
		[ ...tag.attributes ].forEach( ( { name, value } ) => copy.setAttribute( name, value ) );
		copy.nonce = page.querySelector< HTMLElement >( 'script[nonce]' )?.nonce ?? '';
		copy.text = tag.text;
		page.head.append( copy );
		return (
			! copy.src || ( await whenSettled( copy ) ) || ( ( await wasCutOff() ) && run( tag ) )
		);
	};
	for ( const tag of tags ) {
		// The first request uses up a preload that has failed, if the file had gone at just that moment.
		if ( ! ( await run( tag ) ) && ! ( await run( tag ) ) ) {
			return false;
		}
	}
	return true;
}

/**
 * Places a new script's entry in the load order, next to the nearest script whose entry is known.
 */
function place( root: Root, script: Script, scripts: Script[] ): void {
	const index = scripts.indexOf( script );
	for ( let distance = 1; distance < scripts.length; distance++ ) {
		const [ earlier, later ] = [ -distance, distance ].map( ( step ) => {
			const neighbour = scripts[ index + step ];
			return neighbour && present!.has( neighbour.key ) ? rootsOf( neighbour ) : [];
		} );
		if ( earlier.length || later.length ) {
			return moveRoot(
				root,
				earlier.length ? 'after' : 'before',
				earlier.at( -1 ) ?? later[ 0 ]
			);
		}
	}
	// Every entry that the page loaded with has gone. Their place is still before the editor's own blocks.
	const first = allRoots().find( ( it ) => it.script );
	if ( first && first !== root ) {
		moveRoot( root, 'after', first );
	}
}

/** @return Why the page is still out of date, if it is. */
export async function addScripts( added: Script[], fresh: ServerState ): Promise< Cause | void > {
	for ( const script of added ) {
		if ( ! ( await runScript( script, document ) ) ) {
			return because( 'scriptNotLoaded', script.handle );
		}
		for ( const root of isClient( script ) ? [] : rootsOf( script ) ) {
			root.isDropped = false;
			place( root, script, fresh.scripts );
		}
		present!.add( script.key );
	}
}

/** @return Why the page is still out of date, if it is. */
export function dropScripts( previous: ServerState, fresh: ServerState ): Cause | undefined {
	const isIn = ( { scripts }: ServerState, { key }: Script ) =>
		scripts.some( ( it ) => it.key === key );
	let cause: Cause | undefined;
	for ( const script of previous.scripts ) {
		if ( isIn( fresh, script ) || isCoreScript( script ) || isClient( script ) ) {
			continue;
		}
		const roots = rootsOf( script );
		if ( roots.length ) {
			roots.forEach( ( root ) => ( root.isDropped = true ) );
			present!.delete( script.key );
		} else if ( present!.has( script.key ) ) {
			cause ??= because( 'scriptRemoved', script.handle );
		}
	}
	const module = fresh.scripts.find( ( it ) => it.isModule && ! isIn( previous, it ) );
	const handle =
		module?.handle ??
		fresh.concatenated.find(
			( it ) =>
				! previous.concatenated.includes( it ) &&
				! previous.scripts.some( ( script ) => script.handle === it )
		);
	return cause ?? ( handle ? because( 'scriptNeedsLoad', handle ) : undefined );
}
