// Most editors save by emptying a file and then writing it. Built in between, the file would take
// all that it registers off the page until the next build.
import { statSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';

/** A file that stays empty for this long is meant to be empty. */
const LIMIT_MS = 1000;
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
	for ( const file of files ) {
		while ( Date.now() < deadline && isHalfSaved( file ) ) {
			await delay( POLL_MS );
		}
	}
}
