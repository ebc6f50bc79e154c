import type { Changes } from '../../../runtime/hosts/vite/protocol';

/** Longer than any page takes to load. */
const KEEP_MS = 5 * 60_000;

/** What pages were told lately. One that was loading may have fetched a file just before its save. */
export class History {
	private entries: { changes: Changes; at: number }[] = [];

	add( changes: Changes ): void {
		this.entries = [ ...this.since( KEEP_MS ), { changes, at: performance.now() } ];
	}

	inTheLast( milliseconds: number ): Changes[] {
		return this.since( milliseconds ).map( ( { changes } ) => changes );
	}

	private since( milliseconds: number ) {
		const start = performance.now() - milliseconds;
		return this.entries.filter( ( { at } ) => at > start );
	}
}
