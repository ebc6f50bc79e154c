import fs from 'node:fs';
import path from 'node:path';
import { foldName } from './file-names';

/** A path as URLs, `block.json`, Vite and our messages spell it, on every system. */
export const withSlashes = ( file: string ): string =>
	path.sep === '/' ? file : file.replaceAll( path.sep, '/' );

export const relativePath = ( from: string, to: string ): string =>
	withSlashes( path.relative( from, to ) );

/** Two paths with the same key are one file to this system's usual disk. */
export const pathKey = ( file: string ): string =>
	[ 'darwin', 'win32' ].includes( process.platform ) ? foldName( file ) : file;

export function isInside( folder: string, file: string ): boolean {
	const relative = path.relative( pathKey( folder ), pathKey( file ) );
	return relative.split( path.sep )[ 0 ] !== '..' && ! path.isAbsolute( relative );
}

/** The path with no link in it, spelled as on disk: on Windows, `c:\PROGRA~1` is `C:\Program Files`. */
export function realPath( file: string ): string {
	try {
		const real = fs.realpathSync.native( file );
		// A network drive keeps its letter, since many tools cannot work in `\\server\share`.
		if ( ! real.startsWith( '\\\\' ) ) {
			return real;
		}
	} catch {
		// Windows has no answer for some virtual disks.
	}
	return fs.realpathSync( file );
}
