/** Has PHP read saved files again, which its opcache may otherwise put off for a minute or for good. */
import { OPCACHE_IS_CLEAR } from '../../src/shared/opcache';
import { hideNote, showNote } from '../developer/notices/note';
import { enumerate, warn } from '../developer/notices/report';
import { link, type SavedFile } from '../platform/server-link';
import { request } from '../shared/leaving';
import type { Save } from '../shared/save';
import { waitOutOutage } from './outage';

const NOTE = 'opcache';
const SETTING = /^opcache\.\w+=\d+$/;
const ADVICE = 'opcache.validate_timestamps=1 and opcache.revalidate_freq=0 in php.ini';

let hasToldOfRefusal = false;

async function ask( url: URL, files: string[] ): Promise< string > {
	const body = new URLSearchParams(
		files.map( ( file ) => [ 'names[]', file.split( '/' ).at( -1 )! ] )
	);
	try {
		return await ( await request( url, { method: 'POST', body, redirect: 'error' } ) ).text();
	} catch {
		return '';
	}
}

/** A reload may be for a build, whose `.asset.php` files name what its scripts now depend on. */
export function clearOpcacheBeforeReloads( findUrl: () => URL | undefined ): void {
	const other = link().clearOpcache;
	link().clearOpcache = async () => {
		const url = findUrl();
		return url ? ask( url, [] ) : other?.();
	};
}

/** Says so if PHP may go on running the old files. */
export async function clearOpcache(
	saved: SavedFile[],
	{ save, isRecheck }: { save: Save; isRecheck: boolean }
): Promise< void > {
	// That of any project will do, as they share one PHP.
	const url = saved.findLast( ( it ) => it.opcacheUrl )?.opcacheUrl;
	if ( ! url ) {
		return;
	}
	const files = [ ...new Set( saved.map( ( { file } ) => file ) ) ];
	let answer = await ask( url, files );
	if ( answer === OPCACHE_IS_CLEAR ) {
		return hideNote( NOTE );
	}
	if ( isRecheck ) {
		return;
	}
	const step = save.begin();
	if ( ! SETTING.test( answer ) && ( await waitOutOutage( step ) ) ) {
		answer = await ask( url, files );
	}
	step.report();
	step.end();

	// Most projects have no manifest, and then PHP caches nothing of a `block.json`.
	const names = enumerate( files.filter( ( file ) => file.endsWith( '.php' ) ) );
	if ( names && SETTING.test( answer ) ) {
		const text = `PHP may not have read ${ names }, because of ${ answer }, and the site does not let its opcache be cleared. Set ${ ADVICE }.`;
		warn( text, save, 'failed' );
		showNote( NOTE, { text, isWarning: true } );
	} else if ( names && answer !== OPCACHE_IS_CLEAR && ! hasToldOfRefusal ) {
		hasToldOfRefusal = true;
		warn(
			`The site does not run ${ url.pathname }, which clears PHP's opcache. If edits to PHP do not show, set ${ ADVICE }.`,
			save
		);
	}
}
