// How a dev server changes files that WordPress may be reading at that very moment.
import fs from 'node:fs';
import path from 'node:path';
import { whenUnlocked } from '../shared/locks';
import { isInside } from '../shared/paths';

/** The whole server waits meanwhile, so it sits out only a short lock. */
const patiently = < Result >( operation: () => Result ) => whenUnlocked( operation, 200 );

/** A file that cannot be read counts as absent: it may have gone just now, during a checkout. */
export function readIfPresent( file: string ): Buffer | undefined {
	try {
		return fs.existsSync( file ) ? patiently( () => fs.readFileSync( file ) ) : undefined;
	} catch {
		return undefined;
	}
}

/** A reader gets all of the old content or all of the new. PHP would stop at half an `.asset.php`. */
export function writeAtomically( file: string, content: Buffer | string ): void {
	const folder = path.dirname( file );
	const temporary = path.join( folder, `.block-refresh-${ process.pid }.tmp` );
	fs.mkdirSync( folder, { recursive: true } );
	try {
		fs.writeFileSync( temporary, content );
		replace( temporary, file );
	} catch ( error ) {
		removeFile( temporary );
		throw error;
	}
}

function replace( temporary: string, file: string ): void {
	try {
		patiently( () => fs.renameSync( temporary, file ) );
	} catch {
		// Windows refuses to replace a file that another program has open, and Linux one that is mounted.
		fs.copyFileSync( temporary, file );
		removeFile( temporary );
	}
}

/** @param within If given, the folders below it that are left empty go as well. */
export function removeFile( file: string, within?: string ): void {
	patiently( () => fs.rmSync( file, { force: true } ) );
	const folder = path.dirname( file );
	if ( within && folder !== within && isInside( within, folder ) ) {
		removeIfEmpty( folder, within );
	}
}

function removeIfEmpty( folder: string, within: string ): void {
	try {
		for ( let each = folder; each !== within; each = path.dirname( each ) ) {
			fs.rmdirSync( each );
		}
	} catch {
		// This folder holds other files.
	}
}
