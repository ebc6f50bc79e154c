/** Gives the page and its canvas frames the stylesheets that PHP now prints. */
import { mayBeLeaving } from '../../shared/leaving';
import { allDocuments, onFrameLoad } from '../../shared/frames';
import { parseHtml } from '../../shared/html';
import { isEqual } from '../../shared/values';
import {
	stylesheetElements,
	stylesheetHandle,
	stylesheetKey,
	type Stylesheet,
} from '../../platform/wordpress/assets';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { GLOBAL_STYLES } from './labels';
import { RESTORE_MS, runScript } from './scripts';

/** Every stylesheet that has come, gone or changed since the page loaded. The rest are left alone. */
const changedKeys = new Set< string >();
const queueByCanvas = new WeakMap< Document, Promise< void > >();
let latest: { loaded: ServerState; fresh: ServerState } | undefined;

const find = ( sheets: Stylesheet[], key: string ) => sheets.find( ( it ) => it.key === key );
const elementsIn = ( page: Document, key: string ) =>
	stylesheetElements( page ).filter( ( element ) => stylesheetKey( element ) === key );

function findChanges( previous: Stylesheet[], fresh: Stylesheet[] ): Stylesheet[] {
	const describe = ( sheet?: Stylesheet ) => sheet && [ sheet.css ];
	return [ ...previous, ...fresh ].filter(
		( { key } ) =>
			! isEqual( describe( find( previous, key ) ), describe( find( fresh, key ) ) )
	);
}

/**
 * Inserts a stylesheet after the one that PHP prints before it, so that the cascade is that of a
 * page load.
 */
function insert( page: Document, sheet: Stylesheet, sheets: Stylesheet[] ): void {
	const element = page.importNode( parseHtml( sheet.html ).head.firstElementChild!, true );
	if ( sheet.css === undefined ) {
		// The query's `ver` may never change, so the browser may have cached an older version of
		// the file.
		const url = new URL( element.getAttribute( 'href' )!, location.href );
		const request = () => {
			url.searchParams.set( 'block-refresh', String( Date.now() ) );
			element.setAttribute( 'href', url.href );
		};
		request();
		const deadline = performance.now() + RESTORE_MS;
		element.addEventListener( 'error', () => {
			if ( performance.now() < deadline || mayBeLeaving() ) {
				setTimeout( request, RESTORE_MS / 4 );
			}
		} );
		element.addEventListener( 'load', updateCanvases, { once: true } );
	}
	const earlier = sheets.slice( 0, sheets.indexOf( sheet ) ).reverse();
	for ( const { key } of earlier ) {
		const anchor = elementsIn( page, key ).at( -1 );
		if ( anchor ) {
			return anchor.after( element );
		}
	}
	page.head.append( element );
}

function updateDocument( page: Document, sheets: Stylesheet[] ): void {
	for ( const element of stylesheetElements( page ) ) {
		const key = stylesheetKey( element );
		if ( changedKeys.has( key ) && ! find( sheets, key ) ) {
			element.remove();
		}
	}
	for ( const sheet of sheets.filter( ( { key } ) => changedKeys.has( key ) ) ) {
		const [ element ] = elementsIn( page, sheet.key );
		if ( ! element ) {
			insert( page, sheet, sheets );
		} else if ( sheet.css !== undefined && element.textContent !== sheet.css ) {
			element.textContent = sheet.css;
		}
	}
}

/**
 * Whether a stylesheet has rules for blocks. The editor copies such a stylesheet from the page into
 * the canvas.
 */
function mentionsBlocks( { key }: Stylesheet ): boolean {
	const [ element ] = elementsIn( document, key ) as HTMLStyleElement[];
	try {
		return [ ...( element?.sheet?.cssRules ?? [] ) ].some( ( { cssText } ) =>
			/\.(editor-styles-wrapper|wp-block)/.test( cssText )
		);
	} catch {
		// The stylesheet is from another origin, so the editor cannot read its rules either.
		return false;
	}
}

/**
 * The editor builds each canvas frame from markup that came with the page. Changing that markup
 * would remount every block, so the frames' documents are patched instead.
 */
function updateCanvases(): void {
	const { loaded, fresh } = latest!;
	const { stylesheets, scripts } = fresh.canvas;
	const copied = fresh.stylesheets.filter(
		( it ) => changedKeys.has( it.key ) && ! find( stylesheets, it.key ) && mentionsBlocks( it )
	);
	const newScripts = scripts.filter(
		( { key } ) => ! loaded.canvas.scripts.some( ( it ) => it.key === key )
	);
	for ( const page of allDocuments().slice( 1 ) ) {
		if ( ! /^(blob:|about:srcdoc)/.test( page.URL ) || ! stylesheetElements( page ).length ) {
			continue;
		}
		updateDocument( page, [ ...stylesheets, ...copied ] );
		const queue = ( queueByCanvas.get( page ) ?? Promise.resolve() ).then( async () => {
			for ( const script of newScripts ) {
				if ( ! page.getElementById( `${ script.handle }-js` ) ) {
					await runScript( script, page );
				}
			}
		} );
		queueByCanvas.set( page, queue );
	}
}

/** WordPress prints several inline stylesheets from `theme.json`, under handles of its own. */
function labelOf( sheet: Stylesheet ): string {
	const handle = stylesheetHandle( sheet );
	return handle.startsWith( 'global-styles' ) ? GLOBAL_STYLES : `stylesheet ${ handle }`;
}

/** @return A label for each stylesheet that has come, gone or changed. */
export function reviseStylesheets(
	loaded: ServerState,
	previous: ServerState,
	fresh: ServerState
): string[] {
	const changed = [
		...findChanges( previous.stylesheets, fresh.stylesheets ),
		...findChanges( previous.canvas.stylesheets, fresh.canvas.stylesheets ),
	];
	changed.forEach( ( { key } ) => changedKeys.add( key ) );
	if ( ! latest ) {
		onFrameLoad( updateCanvases );
	}
	latest = { loaded, fresh };
	updateDocument( document, fresh.stylesheets );
	updateCanvases();
	return changed.map( labelOf );
}
