/** Docker's file sync, Mutagen or a network mount may bring a built file to the site seconds late. */
import { checksumOf } from '../../../src/shared/checksum';
import { mayBeLeaving, request } from '../../shared/leaving';
import type { Save } from '../../shared/save';
import { poll } from '../../shared/waiting';
import { waitOutOutage } from '../outage';

const LIMIT_MS = 10_000;
const NOTICEABLE_MS = 1500;

/**
 * Calls `ask` until it resolves to a truthy value, and returns that. After ten seconds it gives up
 * and returns undefined, unless the site is down.
 */
export async function waitForSite< Value >( ask: () => Promise< Value >, save: Save ) {
	const step = save.begin();
	const text = 'Waiting for the changed files to reach the site.';
	const timer = setTimeout(
		() => mayBeLeaving() || step.report( { status: 'waiting', text } ),
		NOTICEABLE_MS
	);
	const attempt = () => ask().catch( () => undefined );
	try {
		for (;;) {
			const value = await poll( attempt, LIMIT_MS );
			if ( value || ! ( await waitOutOutage( step ) ) ) {
				// The site may have come back just now.
				return value ?? ( await attempt() );
			}
		}
	} finally {
		clearTimeout( timer );
		step.report();
		step.end();
	}
}

export const reportOvertaken = ( file: string, save: Save ): void =>
	save.report( { status: 'unchanged', text: `${ file } was saved again before it showed` } );

const savesByFile = new Map< string, number >();

/** @return A function that tells whether the file has been saved again since. */
export function noteSave( file: string ): () => boolean {
	const count = ( savesByFile.get( file ) ?? 0 ) + 1;
	savesByFile.set( file, count );
	return () => savesByFile.get( file ) !== count;
}

/**
 * The request also replaces the browser's cached copy, which the next page load would use.
 *
 * @param checksum Undefined for a file that has been deleted.
 */
export async function servesChecksum( url: URL, checksum: number | undefined ): Promise< boolean > {
	const response = await request( url, { cache: 'reload' } );
	if ( checksum === undefined ) {
		// WordPress answers for a missing file, sometimes with a redirect to one of its pages.
		return ! response.ok || !! response.headers.get( 'Content-Type' )?.includes( 'text/html' );
	}
	return checksumOf( new Uint8Array( await response.arrayBuffer() ) ) === checksum;
}

/** @return True once the site serves that content or a later save has come, and false if neither does in time. */
export const waitForChecksum = async (
	url: URL,
	checksum: number | undefined,
	isOvertaken: () => boolean,
	save: Save
): Promise< boolean > =>
	!! ( await waitForSite( async () => isOvertaken() || servesChecksum( url, checksum ), save ) );
