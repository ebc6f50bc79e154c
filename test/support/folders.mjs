import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import lockfile from 'proper-lockfile';

export const root = path.resolve( fileURLToPath( new URL( '../..', import.meta.url ) ) );
export const tools = path.join( root, 'test' );
const cache = path.resolve( process.env.BLOCK_REFRESH_CACHE || path.join( root, '.cache' ) );

/** Where the tests' wp-scripts is installed. `WP_SCRIPTS=27.9.0` picks one of toolchains.mjs. */
export const toolchain = process.env.WP_SCRIPTS
	? path.join( cache, `wp-scripts-${ process.env.WP_SCRIPTS }` )
	: tools;

export const remove = ( dir ) => fs.rmSync( dir, { recursive: true, force: true, maxRetries: 5 } );

/** A new empty folder. By default the test tools resolve from there. */
export function scratchFolder( name, parent = path.join( toolchain, '.tmp' ) ) {
	fs.mkdirSync( parent, { recursive: true } );
	return fs.mkdtempSync( path.join( parent, `${ name }-` ) );
}

/** Where a project finds no package of the checkout. */
export const outside = fs.realpathSync( os.tmpdir() );

/** Copies a folder in no time, by hard links. Files that match `written` are really copied. */
export function clone( from, to, written ) {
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

/** A map from each file's path, with forward slashes, to its bytes as text. */
export const readFolder = ( dir ) =>
	Object.fromEntries(
		fs
			.readdirSync( dir, { recursive: true } )
			.filter( ( file ) => fs.statSync( path.join( dir, file ) ).isFile() )
			.map( ( file ) => [
				file.replaceAll( path.sep, '/' ),
				fs.readFileSync( path.join( dir, file ), 'latin1' ),
			] )
	);

/**
 * A folder of the cache, which `fill( dir, workDir )` fills on first use. One process fills it
 * while the others wait, and it gets its name only once it is complete.
 */
export async function cached( name, fill ) {
	const dir = path.join( cache, name );
	if ( fs.existsSync( dir ) ) {
		return dir;
	}
	fs.mkdirSync( cache, { recursive: true } );
	const unlock = await lockfile.lock( dir, {
		realpath: false,
		stale: 60_000,
		retries: { retries: 3600, factor: 1, minTimeout: 500 },
	} );
	const workDir = `${ dir }.partial`;
	try {
		if ( ! fs.existsSync( dir ) ) {
			const result = path.join( workDir, 'result' );
			remove( workDir );
			fs.mkdirSync( result, { recursive: true } );
			await fill( result, workDir );
			fs.renameSync( result, dir );
		}
		return dir;
	} finally {
		remove( workDir );
		await unlock();
	}
}
