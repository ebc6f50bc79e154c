import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import lockfile from 'proper-lockfile';
import embedded from './embedded.mjs';

export const root = path.resolve( fileURLToPath( new URL( '../..', import.meta.url ) ) );
export const tools = path.join( root, 'test' );
const cache = embedded.cacheRoot();

/** Where the tests' wp-scripts is installed. `WP_SCRIPTS=27.9.0` picks one of toolchains.mjs. */
export const toolchain = process.env.WP_SCRIPTS
	? path.join( cache, `wp-scripts-${ process.env.WP_SCRIPTS }` )
	: tools;

export const { clone, remove } = embedded;

/** A new empty folder. By default the test tools resolve from there. */
export function scratchFolder( name, parent = path.join( toolchain, '.tmp' ) ) {
	fs.mkdirSync( parent, { recursive: true } );
	return fs.mkdtempSync( path.join( parent, `${ name }-` ) );
}

/** Where a project finds no package of the checkout. */
export const outside = fs.realpathSync( os.tmpdir() );

const readOnce = ( dir ) =>
	Object.fromEntries(
		fs
			.readdirSync( dir, { recursive: true } )
			.filter( ( file ) => fs.statSync( path.join( dir, file ) ).isFile() )
			.map( ( file ) => [
				file.replaceAll( path.sep, '/' ),
				fs.readFileSync( path.join( dir, file ), 'latin1' ),
			] )
	);

/** A map from each file's path, with forward slashes, to its bytes as text. */
export function readFolder( dir, tries = 10 ) {
	try {
		return readOnce( dir );
	} catch ( error ) {
		// A running dev server renames its temporary files, which may have just been listed.
		if ( error.code === 'ENOENT' && tries > 1 ) {
			return readFolder( dir, tries - 1 );
		}
		throw error;
	}
}

/**
 * A folder of the cache, which `fill( dir, workDir )` fills on first use. Many test files ask at
 * once, so one process fills it while the others wait.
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
	return embedded.cached( name, fill ).finally( unlock );
}
