// The cache that all of a user's projects share, and the scratch folders in it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { mayBeLock, whenUnlocked } from '../../shared/locks';
import { realPath } from '../../shared/paths';

/** A scratch folder of this age was left by a process that was killed. */
const ABANDONED_MS = 24 * 60 * 60 * 1000;

export function cacheRoot(): string {
	const { BLOCK_REFRESH_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
	const caches = XDG_CACHE_HOME || LOCALAPPDATA || path.join( os.homedir(), '.cache' );
	return path.resolve( BLOCK_REFRESH_CACHE || path.join( caches, 'wp-block-refresh' ) );
}

/** It removes links, and never what they lead to. */
export const remove = ( dir: string ): void =>
	fs.rmSync( dir, { recursive: true, force: true, maxRetries: 5 } );

/** A folder that is still locked is no reason to fail. A later run takes it for abandoned. */
function discard( dir: string ): void {
	try {
		remove( dir );
	} catch ( error ) {
		if ( ! mayBeLock( error ) ) {
			throw error;
		}
	}
}

export interface Scratch {
	dir: string;
	remove(): void;
}

/** A new folder that goes when the process does. It is in the cache, so that hard links reach it. */
export function openScratch(): Scratch {
	const parent = path.join( cacheRoot(), 'scratch' );
	fs.mkdirSync( parent, { recursive: true } );
	for ( const other of fs.readdirSync( parent ).map( ( it ) => path.join( parent, it ) ) ) {
		const stats = fs.statSync( other, { throwIfNoEntry: false } );
		if ( stats && Date.now() - stats.mtimeMs > ABANDONED_MS ) {
			discard( other );
		}
	}
	const dir = realPath( fs.mkdtempSync( path.join( parent, 'run-' ) ) );
	function finish() {
		process.off( 'exit', finish );
		discard( dir );
	}
	process.on( 'exit', finish );
	return { dir, remove: finish };
}

/**
 * A folder of the cache, which `fill` fills on first use. It gets its name only once it is complete,
 * so of several processes that fill it at once, the first to finish wins.
 */
export async function cached(
	name: string,
	fill: ( dir: string, workDir: string ) => Promise< void >
): Promise< string > {
	const dir = path.join( cacheRoot(), name );
	if ( fs.existsSync( dir ) ) {
		return dir;
	}
	const scratch = openScratch();
	try {
		const result = path.join( scratch.dir, 'result' );
		fs.mkdirSync( result );
		await fill( result, scratch.dir );
		fs.mkdirSync( path.dirname( dir ), { recursive: true } );
		// Windows gives the same error for a folder that is there already as for a locked one.
		whenUnlocked( () => fs.existsSync( dir ) || fs.renameSync( result, dir ) );
	} catch ( error ) {
		if ( ! fs.existsSync( dir ) ) {
			throw error;
		}
	} finally {
		scratch.remove();
	}
	return dir;
}

/** Copies a folder in no time, by hard links. Files that match `written` are really copied. */
export function clone( from: string, to: string, written: RegExp ): void {
	fs.mkdirSync( to, { recursive: true } );
	for ( const entry of fs.readdirSync( from, { withFileTypes: true } ) ) {
		const [ source, target ] = [ from, to ].map( ( dir ) => path.join( dir, entry.name ) );
		if ( entry.isSymbolicLink() ) {
			fs.symlinkSync( fs.readlinkSync( source ), target );
		} else if ( entry.isDirectory() ) {
			clone( source, target, written );
		} else if ( written.test( entry.name ) ) {
			fs.copyFileSync( source, target );
		} else {
			try {
				fs.linkSync( source, target );
			} catch {
				fs.copyFileSync( source, target );
			}
		}
	}
}
