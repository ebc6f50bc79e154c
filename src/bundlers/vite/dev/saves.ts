import { isSameState, stateOf, type FileState } from '../../../shared/file-state';
import type { Vite } from '../vite';

/**
 * Vite's watcher drops a file's changes for 50 ms after it reports one:
 * https://github.com/paulmillr/chokidar/issues/1455
 */
const DEAF_MS = 60;

/**
 * Makes each save count once. The watcher may report one twice, and misses the second write of an
 * editor that formats on save.
 */
export function createSaveFilter() {
	const states = new Map< string, FileState | undefined >();

	return ( server: Vite.ViteDevServer, file: string ) => {
		const state = stateOf( file );
		if ( states.has( file ) && isSameState( state, states.get( file ) ) ) {
			return false;
		}
		states.set( file, state );
		setTimeout( () => {
			// A file that comes or goes has an event of its own, which globs depend on.
			const [ known, now ] = [ states.get( file ), stateOf( file ) ];
			if ( known && now && ! isSameState( known, now ) ) {
				server.watcher.emit( 'change', file );
			}
		}, DEAF_MS ).unref();
		return true;
	};
}
