// A change makes pages request the site, and a request may write a log or a cache, which is the next
// change. The ignore list is the cure. For a file that is not on it, this ends the loop and says so.
import path from 'node:path';
import type { DiskChange } from './tree';

/** A run of changes ends when pages have been told of none for this long, which no usual request takes. */
export const PAUSE_MS = 10_000;
/** Changes that are closer together than this count as one, as those of a checkout do. */
const TOGETHER_MS = 200;
/** How often one file may change in a run. People save often too, but seldom a file with no extension. */
const LIMITS = { withExtension: 60, without: 10 };
/** A longer ending, or one with digits, may be the random part of a name. */
const EXTENSION = /\.[a-z]{1,8}$/;

export class LoopBreaker {
	/** How often each file has changed in this run, and when it last did. */
	private readonly counts = new Map< string, { count: number; at: number } >();
	private announcedAt = -Infinity;

	/** @param onLoop Gets the file, or a pattern for files whose names vary, and its limit. */
	constructor( private readonly onLoop: ( subject: string, limit: number ) => void ) {}

	private get isInRun(): boolean {
		return performance.now() - this.announcedAt < PAUSE_MS;
	}

	/** Counts a change, and says whether pages may be told of it. */
	allows( { file, kind, home }: DiskChange ): boolean {
		if ( ! this.isInRun ) {
			this.counts.clear();
		}
		const [ extension = '' ] = EXTENSION.exec( file ) ?? [];
		const limit = extension ? LIMITS.withExtension : LIMITS.without;
		// A site may write a file with another name for each request.
		const subject = kind === 'changed' ? file : path.join( home, `*${ extension }` );
		const now = performance.now();
		let { count, at } = this.counts.get( subject ) ?? { count: 0, at: -Infinity };
		if ( now - at >= TOGETHER_MS ) {
			[ count, at ] = [ count + 1, now ];
			this.counts.set( subject, { count, at } );
			if ( count === limit + 1 ) {
				this.onLoop( subject, limit );
			}
		}
		if ( count <= limit ) {
			this.announcedAt = now;
		}
		return count <= limit;
	}
}
