import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import lockfile from 'proper-lockfile';

export const root = path.resolve( fileURLToPath( new URL( '../..', import.meta.url ) ) );
export const tools = path.join( root, 'test' );
const cache = path.resolve( process.env.BLOCK_REFRESH_CACHE || path.join( root, '.cache' ) );

export const remove = ( dir ) => rmSync( dir, { recursive: true, force: true, maxRetries: 5 } );

/** A new empty folder. By default it is under test/, from where the test tools resolve. */
export function scratchFolder( name, parent = path.join( tools, '.tmp' ) ) {
	mkdirSync( parent, { recursive: true } );
	return mkdtempSync( path.join( parent, `${ name }-` ) );
}

/**
 * A folder of the cache, which `fill( dir, workDir )` fills on first use. One process fills it
 * while the others wait, and it gets its name only once it is complete.
 */
export async function cached( name, fill ) {
	const dir = path.join( cache, name );
	if ( existsSync( dir ) ) {
		return dir;
	}
	mkdirSync( cache, { recursive: true } );
	const unlock = await lockfile.lock( dir, {
		realpath: false,
		stale: 60_000,
		retries: { retries: 3600, factor: 1, minTimeout: 500 },
	} );
	const workDir = `${ dir }.partial`;
	try {
		if ( ! existsSync( dir ) ) {
			const result = path.join( workDir, 'result' );
			remove( workDir );
			mkdirSync( result, { recursive: true } );
			await fill( result, workDir );
			renameSync( result, dir );
		}
		return dir;
	} finally {
		remove( workDir );
		await unlock();
	}
}
