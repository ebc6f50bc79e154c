// Most editors save by emptying a file and then writing it, and others by moving it away and putting
// a new one in its place. Built in between, the file would take all that it registers off the page.
import { existsSync, statSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { debug } from './debug';

/** A file that stays empty for this long is meant to be empty. */
const LIMIT_MS = 1000;
/** A file that stays away for this long is meant to be deleted. */
export const RETURN_MS = 500;
const POLL_MS = 5;

function isHalfSaved( file: string ): boolean {
	try {
		const stats = statSync( file );
		return stats.isFile() && stats.size === 0 && Date.now() - stats.mtimeMs < LIMIT_MS;
	} catch {
		// The bundler reports a file that is gone or cannot be read.
		return false;
	}
}

/** Resolves when none of the files is in the middle of a save, which is usually at once. */
export async function whenWritten( files: Iterable< string > ): Promise< void > {
	// A mounted folder's clock may be ahead of ours, so a file's time is no limit by itself.
	const deadline = Date.now() + LIMIT_MS;
	for ( const file of [ ...files ].filter( isHalfSaved ) ) {
		debug( 'save', `${ file } is empty, so its save may not have ended.` );
		while ( Date.now() < deadline && isHalfSaved( file ) ) {
			await delay( POLL_MS );
		}
	}
}

/** Resolves when these files, which have just gone, are back and written, or are not coming back. */
export async function whenReplaced( files: Iterable< string > ): Promise< void > {
	const deadline = Date.now() + RETURN_MS;
	for ( const file of files ) {
		while ( Date.now() < deadline && ! existsSync( file ) ) {
			await delay( POLL_MS );
		}
	}
	await whenWritten( files );
}
