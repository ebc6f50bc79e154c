/** Longer than any page takes to load. */
const KEEP_MS = 5 * 60_000;

/** What pages were told, kept for those that were loading or disconnected at the time. */
export class RecentChanges< Change > {
	private entries: { change: Change; subject?: string; at: number }[] = [];

	/** A change with a `subject` is kept until the next of that subject, and others for a while. */
	add( change: Change, subject?: string ): void {
		const at = performance.now();
		const kept = this.entries.filter( ( entry ) =>
			entry.subject === undefined ? entry.at > at - KEEP_MS : entry.subject !== subject
		);
		this.entries = [ ...kept, { change, subject, at } ];
	}

	/** It takes a duration, since the page and the server have no clock in common. */
	inTheLast( milliseconds: number ): Change[] {
		const start = performance.now() - milliseconds;
		return this.entries.filter( ( { at } ) => at > start ).map( ( { change } ) => change );
	}
}
