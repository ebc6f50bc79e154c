import fs from 'node:fs';

/** How the call ends that the dev server puts before each entry's script. */
const LOADER_CALL = '})(document.currentScript, "block-refresh-';

/** Whether a file is an entry's script as one of our dev servers wrote it. */
export function isHotScript( file: string ): boolean {
	try {
		return /\.m?js$/.test( file ) && fs.readFileSync( file ).includes( LOADER_CALL );
	} catch {
		return false;
	}
}
