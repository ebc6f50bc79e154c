import type { Compiler } from 'webpack';
import { forEachWatcher } from './watchers';

/**
 * Before each build, Rspack's watcher lists the time of every file that it watches. Rspack itself uses
 * only the names of the changed files, and offers that list to plugins as `compiler.fileTimestamps`.
 */
export function skipTimestamps( compiler: Compiler ): void {
	forEachWatcher( compiler, ( watcher ) => void ( watcher.collectTimeInfoEntries = () => {} ) );
}
