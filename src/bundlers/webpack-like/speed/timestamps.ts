import type { Compiler } from 'webpack';

interface WatchFileSystem {
	watch( ...args: unknown[] ): unknown;
	watcher?: { collectTimeInfoEntries(): void } | null;
}

/**
 * Before each build, Rspack's watcher lists the time of every file that it watches. Rspack itself uses
 * only the names of the changed files, and offers that list to plugins as `compiler.fileTimestamps`.
 */
export function skipTimestamps( compiler: Compiler ): void {
	const system = compiler.watchFileSystem as unknown as WatchFileSystem;
	const watch = system.watch.bind( system );
	system.watch = ( ...args ) => {
		const result = watch( ...args );
		if ( system.watcher ) {
			system.watcher.collectTimeInfoEntries = () => {};
		}
		return result;
	};
}
