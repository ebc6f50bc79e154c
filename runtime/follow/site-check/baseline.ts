/**
 * Keeps what earlier code read in each stored block for later page loads, which no longer have that code.
 * Storage may be blocked or full, and the check then compares with the code that the page loaded.
 */
import type { Reading } from '../../content/verdict';
import { screenName } from '../../platform/wordpress/screen';

export interface Baseline {
	name: string;
	reading: Reading;
	/** The verdict of the last check that finished, as a string to compare. */
	last?: string;
}

/** By the key of each block of one post. */
export type Baselines = Map< string, Baseline >;

const STORE = 'baselines';
/** The record that lists the block types that have baselines. */
export const NAMES = 'names';

/** Plugins register other blocks and attributes on other screens, and a network's sites share an origin. */
const scope = () => `wp-block-refresh ${ new URL( '.', location.href ).pathname }${ screenName() }`;

const resultOf = < Result >( request: IDBRequest< Result > ) =>
	new Promise< Result >( ( resolve, reject ) => {
		request.onsuccess = () => resolve( request.result );
		request.onerror = () => reject( request.error );
	} );

let opening: Promise< IDBDatabase > | undefined;

function open() {
	const request = indexedDB.open( scope() );
	request.onupgradeneeded = () => request.result.createObjectStore( STORE );
	return resultOf( request );
}

async function ask< Result >(
	mode: IDBTransactionMode,
	request: ( store: IDBObjectStore ) => IDBRequest< Result >
): Promise< Result | undefined > {
	try {
		const database = await ( opening ??= open() );
		const transaction = database.transaction( STORE, mode, { durability: 'relaxed' } );
		return await resultOf( request( transaction.objectStore( STORE ) ) );
	} catch {
		return undefined;
	}
}

export const recall = < Value >( key: string ) =>
	ask< Value >( 'readonly', ( store ) => store.get( key ) );

export const remember = ( key: string, value: Baselines | string[] ) =>
	ask( 'readwrite', ( store ) => store.put( value, key ) );

/** Forgets the posts that the site no longer has. */
export async function forgetAllBut( keys: Set< string > ): Promise< void > {
	for ( const key of ( await ask( 'readonly', ( store ) => store.getAllKeys() ) ) ?? [] ) {
		if ( key !== NAMES && ! keys.has( String( key ) ) ) {
			await ask( 'readwrite', ( store ) => store.delete( key ) );
		}
	}
}

/** How far this tab has come: a check has reported to it, or the user has then dismissed the report. */
type Visit = 'checked' | 'dismissed';

export function lastVisit(): Visit | undefined {
	try {
		return ( sessionStorage.getItem( scope() ) as Visit | null ) ?? undefined;
	} catch {
		return undefined;
	}
}

export function noteVisit( visit: Visit ): void {
	try {
		sessionStorage.setItem( scope(), visit );
	} catch {
		// Each load then counts as the first.
	}
}
