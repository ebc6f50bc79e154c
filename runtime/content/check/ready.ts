/** Waits until the page has registered its blocks, and describes them. */
import { wp } from '../../platform/wordpress';
import { hasEditorRendered, whenEditorStarts } from '../../platform/wordpress/editor-ui';
import { isOwn, setProjectUrl } from './ownership';
import type { BlockSettings } from './protocol';

/** Blocks from a lazy chunk or a timer are waited for until nothing has happened for this long. */
const QUIET_MS = 500;
const POLL_MS = 25;

let lastEvent = 0;
let loadingScripts = 0;

/** Call it before the page's own scripts. */
export function watchScripts(): void {
	const onAdded = ( node: Node ) => {
		if ( node instanceof HTMLScriptElement && node.src && document.readyState !== 'loading' ) {
			const onEnd = () => ( loadingScripts--, ( lastEvent = performance.now() ) );
			loadingScripts++;
			[ 'load', 'error' ].forEach( ( type ) => node.addEventListener( type, onEnd ) );
		}
	};
	// Bundlers add the script of a lazy chunk to the head.
	const observer = new MutationObserver( ( records ) =>
		records.forEach( ( { addedNodes } ) => addedNodes.forEach( onAdded ) )
	);
	document.addEventListener( 'readystatechange', () =>
		observer.observe( document.head, { childList: true } )
	);
}

export async function ready( projectUrl: string ): Promise< BlockSettings[] > {
	if ( ! ( await whenEditorStarts() ) ) {
		throw new Error( 'WordPress did not start its block editor.' );
	}
	setProjectUrl( projectUrl );
	const { getBlockTypes } = wp().blocks!;
	let count = 0;
	do {
		if ( count !== getBlockTypes().length || loadingScripts || ! hasEditorRendered() ) {
			[ count, lastEvent ] = [ getBlockTypes().length, performance.now() ];
		}
		await new Promise( ( resolve ) => setTimeout( resolve, POLL_MS ) );
	} while ( performance.now() - lastEvent < QUIET_MS || count !== getBlockTypes().length );

	const settings = getBlockTypes().map( ( { name, apiVersion, attributes, supports } ) => ( {
		name,
		isOwn: isOwn( name ),
		apiVersion,
		attributes,
		supports,
	} ) );
	return JSON.parse( JSON.stringify( settings ) );
}
