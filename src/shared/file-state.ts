// The two ways in which Node's side tells that a file has changed. Its state is cheap to read, and
// says that it has been written. Its hash says whether the bytes differ.
import { createHash } from 'node:crypto';
import fs from 'node:fs';

/** `ctimeMs` is when the file, or its place in a folder, last changed. No program can set it. */
export type FileState = Pick< fs.Stats, 'size' | 'ino' | 'mtimeMs' | 'ctimeMs' >;

export const stateFrom = ( { size, ino, mtimeMs, ctimeMs }: fs.Stats ): FileState => ( {
	size,
	ino,
	mtimeMs,
	ctimeMs,
} );

/** @return Nothing for a file that is gone or out of reach. */
export function stateOf( file: string ): FileState | undefined {
	try {
		return stateFrom( fs.statSync( file ) );
	} catch {
		return undefined;
	}
}

/** Two missing files are the same. `ctimeMs` is left out, since a new owner or link moves it too. */
export const isSameState = ( a?: FileState, b?: FileState ): boolean =>
	a?.size === b?.size && a?.mtimeMs === b?.mtimeMs && a?.ino === b?.ino;

export const shortHash = ( content: string | Buffer ): string =>
	createHash( 'sha256' ).update( content ).digest( 'hex' ).slice( 0, 10 );
