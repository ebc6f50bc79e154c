/** Docker's file sync, Mutagen or a network mount may bring a built file to the site seconds late. */
import { checksumOf } from '../../../src/shared/checksum';
import type { Save } from '../../shared/save';
import { poll } from '../../shared/waiting';

const LIMIT_MS = 10_000;
const NOTICEABLE_MS = 1500;

/**
 * Calls `ask` until it resolves to a truthy value, and returns that. After ten seconds it gives up
 * and returns undefined.
 */
export async function waitForSite< Value >( ask: () => Promise< Value >, save: Save ) {
	const step = save.begin();
	const text = 'Waiting for the changed files to reach the site.';
	const timer = setTimeout( () => step.report( { status: 'waiting', text } ), NOTICEABLE_MS );
	try {
		return await poll( () => ask().catch( () => undefined ), LIMIT_MS );
	} finally {
		clearTimeout( timer );
		step.report();
		step.end();
	}
}

export const reportOvertaken = ( file: string, save: Save ): void =>
	save.report( { status: 'unchanged', text: `${ file } was saved again before it showed` } );

const newestUrlByPath = new Map< string, URL >();

/**
 * Waits until the site serves this version of a stylesheet.
 *
 * @return `overtaken` if it has been saved again since, and `missing` if the wait has run out.
 */
export async function waitForStylesheet(
	url: URL,
	checksum: number,
	save: Save
): Promise< 'served' | 'overtaken' | 'missing' > {
	newestUrlByPath.set( url.pathname, url );
	const isNewest = () => newestUrlByPath.get( url.pathname ) === url;
	const isServed = await waitForSite( async () => {
		// This also replaces an old version that the browser has cached under the new URL.
		const response = await fetch( url, { cache: 'reload' } );
		return (
			checksumOf( new Uint8Array( await response.arrayBuffer() ) ) === checksum ||
			! isNewest()
		);
	}, save );
	if ( ! isNewest() ) {
		return 'overtaken';
	}
	return isServed ? 'served' : 'missing';
}
