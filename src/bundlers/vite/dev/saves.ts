import { statSync } from 'node:fs';
import type { Vite } from '../vite';

/**
 * Vite's watcher drops a file's changes for 50 ms after it reports one:
 * https://github.com/paulmillr/chokidar/issues/1455
 */
const DEAF_MS = 60;

function stampOf( file: string ) {
	const stats = statSync( file, { throwIfNoEntry: false } );
	return stats ? `${ stats.mtimeMs } ${ stats.size }` : 'deleted';
}

/**
 * Makes each save count once. The watcher may report one twice, and misses the second write of an
 * editor that formats on save.
 */
export function createSaveFilter() {
	const stampByFile = new Map< string, string >();

	return ( server: Vite.ViteDevServer, file: string ) => {
		const stamp = stampOf( file );
		if ( stamp === stampByFile.get( file ) ) {
			return false;
		}
		stampByFile.set( file, stamp );
		setTimeout( () => {
			// A file that comes or goes has an event of its own, which globs depend on.
			const [ known, now ] = [ stampByFile.get( file ), stampOf( file ) ];
			if ( known !== now && known !== 'deleted' && now !== 'deleted' ) {
				server.watcher.emit( 'change', file );
			}
		}, DEAF_MS ).unref();
		return true;
	};
}
