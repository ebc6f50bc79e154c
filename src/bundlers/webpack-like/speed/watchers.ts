import type { Compiler } from 'webpack';

/** The parts of Watchpack, the watcher of both bundlers, that are patched. */
export interface Watchpack {
	collectTimeInfoEntries(): void;
	/** `item` is the watched file or folder, and `file` what has changed in it. */
	_onChange?( item: string, time: unknown, file?: string, ...rest: unknown[] ): void;
}

interface WatchFileSystem {
	watch( ...args: unknown[] ): unknown;
	watcher?: Watchpack | null;
}

/** The bundler makes a new watcher after each build. */
export function forEachWatcher( compiler: Compiler, patch: ( watcher: Watchpack ) => void ): void {
	const system = compiler.watchFileSystem as unknown as WatchFileSystem;
	const watch = system.watch.bind( system );
	const patched = new WeakSet< Watchpack >();
	system.watch = ( ...args ) => {
		const result = watch( ...args );
		if ( system.watcher && ! patched.has( system.watcher ) ) {
			patched.add( system.watcher );
			patch( system.watcher );
		}
		return result;
	};
}
