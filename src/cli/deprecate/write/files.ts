import fs from 'node:fs';
import path from 'node:path';
import type { Snapshot } from '../read/script';
import { Refusal } from '../refusal';

/** Writes all of the files, or none. `now` has what they held when they were read. */
export function writeFiles( files: Map< string, Buffer >, now: Snapshot ): void {
	const onDisk = ( file: string ) => path.join( now.repository.root, file );
	const written: string[] = [];
	const undo = ( file: string, old = now.read( file ) ) =>
		old ? fs.writeFileSync( onDisk( file ), old ) : fs.rmSync( onDisk( file ) );
	// New files come first, so that a dev server never finds an import without its file.
	const isEdit = ( [ file ]: [ string, Buffer ] ) => Number( !! now.read( file ) );
	for ( const [ file, bytes ] of [ ...files ].sort( ( a, b ) => isEdit( a ) - isEdit( b ) ) ) {
		const old = now.read( file );
		try {
			// The proof takes long enough for the developer to save the file meanwhile.
			if ( old && ! old.equals( fs.readFileSync( onDisk( file ) ) ) ) {
				throw new Error( 'it has changed since the command started' );
			}
			fs.writeFileSync( onDisk( file ), bytes, { flag: old ? 'w' : 'wx' } );
			written.push( file );
		} catch ( error ) {
			written.reverse().forEach( ( each ) => undo( each ) );
			const { message } = error as Error;
			throw new Refusal( `Could not write ${ now.label( file ) } (${ message }).` );
		}
	}
}
