/** Keeps track of the saved files that the editor has yet to fetch the server's state for. */
import { currentTerminal, type Send } from '../../developer/notices/terminal';
import type { SavedFile } from '../../platform/server-link';

/** By default PHP's opcache checks a file every two seconds, which it counts in whole seconds. */
export const OPCACHE_MS = 3100;

/**
 * A save needs a `first` fetch at once. If the opcache may have hidden it from that one, it needs a
 * `recheck` once the opcache has expired.
 */
type Fetch = 'first' | 'recheck';

export interface Save extends SavedFile {
	/** The terminal of the project that the file belongs to. */
	terminal: Send | undefined;
	/** The fetch that it is waiting for, if any. */
	needs?: Fetch;
	/** Its last fetch failed, so it is tried again along with the next save. */
	hasFailed?: boolean;
	/** What its last fetch changed in the editor. */
	labels?: string[];
}

/** The saves that one fetch is for. */
export interface Batch {
	saves: Save[];
	isRecheck: boolean;
	/** Whether a file has been saved since the fetch began, so that its result may be out of date. */
	isOvertaken(): boolean;
}

/** A `block.json` may reach WordPress through `blocks-manifest.php`. */
export const mayBeCached = ( { file }: SavedFile ) => /(\.php|block\.json)$/.test( file );

/**
 * A save stays here until it needs no more fetches and has not failed. Only `finish` moves a save
 * on, so the saves of a batch that is abandoned are simply part of a later one.
 */
export class SaveQueue {
	private saves: Save[] = [];
	private latest?: { time: number };

	add( saved: SavedFile ): void {
		this.saves.push( { ...saved, terminal: currentTerminal(), needs: 'first' } );
		this.latest = { time: performance.now() };
	}

	/** The milliseconds until the next fetch is due, or undefined if no save needs one. */
	timeUntilDue(): number | undefined {
		if ( this.needing( 'first' ).length ) {
			return 0;
		}
		return this.needing( 'recheck' ).length
			? Math.max( this.latest!.time + OPCACHE_MS - performance.now(), 0 )
			: undefined;
	}

	/** Call this when a fetch is due. */
	nextBatch(): Batch {
		const { latest } = this;
		const isRecheck = ! this.needing( 'first' ).length;
		const saves = isRecheck
			? this.needing( 'recheck' )
			: this.saves.filter( ( save ) => save.needs === 'first' || save.hasFailed );
		return { saves, isRecheck, isOvertaken: () => this.latest !== latest };
	}

	/** Whether a save outside this batch has failed, so that its error still stands. */
	hasFailureOutside( { saves }: Batch ): boolean {
		return this.saves.some( ( save ) => save.hasFailed && ! saves.includes( save ) );
	}

	finish( { saves, isRecheck }: Batch, { hasFailed }: { hasFailed: boolean } ): void {
		for ( const save of saves ) {
			save.hasFailed = hasFailed;
			save.needs = ! isRecheck && mayBeCached( save ) ? 'recheck' : undefined;
		}
		this.saves = this.saves.filter( ( save ) => save.needs ?? save.hasFailed );
	}

	clear(): void {
		this.saves = [];
	}

	private needing( fetch: Fetch ): Save[] {
		return this.saves.filter( ( save ) => save.needs === fetch );
	}
}
