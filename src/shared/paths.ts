import path from 'node:path';

/** A path as URLs, `block.json`, Vite and our messages spell it, on every system. */
export const withSlashes = ( file: string ): string =>
	path.sep === '/' ? file : file.replaceAll( path.sep, '/' );

export const relativePath = ( from: string, to: string ): string =>
	withSlashes( path.relative( from, to ) );

export function isInside( folder: string, file: string ): boolean {
	const relative = path.relative( folder, file );
	return relative.split( path.sep )[ 0 ] !== '..' && ! path.isAbsolute( relative );
}
