/**
 * Follows the saves that only WordPress can show. It fetches after each, one fetch at a time, and
 * fetches again if another save has overtaken that. An editor and any other page differ only in what
 * they fetch and how they apply it.
 */
import type { FollowedFiles } from '../developer/notices/report';
import { turnsDownUpdates } from '../developer/reload';
import { link, type SavedFile } from '../platform/server-link';
import type { Outcome, PageStatus } from '../shared/protocol';
import { allOf, type Save, type Step } from '../shared/save';
import { clearOpcache } from './opcache';
import { waitOutOutage } from './outage';

/** By default PHP's opcache checks a file every two seconds, which it counts in whole seconds. */
const OPCACHE_MS = 3100;

interface Entry extends SavedFile {
	/** By `performance.now()`. */
	heardAt: number;
	/** It is gone once the save's failure is final. */
	step?: Step;
	/**
	 * A file needs a `first` fetch at once. If the opcache may have hidden it from that one, it needs a
	 * `recheck` once the opcache has expired.
	 */
	needs?: 'first' | 'recheck';
	/** Its last fetch failed, so it is tried again along with the next save. */
	hasFailed?: boolean;
}

export interface Way< Response > {
	fetch( batch: Batch ): Promise< Response >;
	apply( batch: Batch, response: Response ): void | Promise< void >;
	/** Reports what one of those has thrown. */
	fail( batch: Batch, error: unknown ): void;
	/** Called in place of a fetch while a reload is waiting. */
	skip?(): void;
}

/** A `block.json` may reach WordPress through `blocks-manifest.php`. */
const mayBeCached = ( { file }: Entry ) => /(\.php|block\.json)$/.test( file );

const filesOf = ( entries: Entry[] ) => [ ...new Set( entries.map( ( { file } ) => file ) ) ];

/** The saved files that one fetch is for. */
export class Batch implements FollowedFiles {
	readonly files: string[];
	readonly lastFile: string;
	/** All their saves, for an outcome that no later fetch takes back. */
	readonly save: Save;
	/** A file has been saved since the fetch began, so its result may be out of date. */
	isOvertaken = false;
	readonly whenOvertaken: Promise< void >;
	overtake!: () => void;
	/** Set this to get a recheck though no file is PHP. */
	needsRecheck = false;

	/** @param hasFailureOutside The error of a file that is not in this batch still stands. */
	constructor(
		readonly entries: Entry[],
		readonly isRecheck: boolean,
		readonly hasFailureOutside: boolean
	) {
		this.files = filesOf( entries );
		this.lastFile = entries.at( -1 )!.file;
		this.save = allOf( entries.map( ( { save } ) => save ) );
		this.whenOvertaken = new Promise( ( resolve ) => {
			this.overtake = () => resolve( void ( this.isOvertaken = true ) );
		} );
	}

	/** The next fetch for these files takes its place, as it does that of `tell`. */
	report( outcome: Outcome ): void {
		[ ...this.entries ].reverse().forEach( ( { step } ) => step?.report( outcome ) );
	}

	/** Each save is told of its own files, since they may be those of several projects. */
	tell( status: PageStatus, describe: ( files: string[] ) => string ): void {
		for ( const save of new Set( this.entries.map( ( it ) => it.save ).reverse() ) ) {
			const own = this.entries.filter( ( it ) => it.save === save );
			const outcome = { status, text: describe( filesOf( own ) ) };
			own.forEach( ( { step } ) => step?.report( outcome ) );
		}
	}
}

export class Follower< Response > {
	/** A file stays here until it needs no more fetches and has not failed. */
	private entries: Entry[] = [];
	private running?: Batch;
	private savedAt = 0;
	private timer?: number;
	private awaitsSite = false;

	constructor( private readonly way: Way< Response > ) {}

	follow( saved: SavedFile ): void {
		// If the next fetch works, that is owed to this save, and not to those that failed.
		for ( const entry of this.entries.filter( ( it ) => it.hasFailed ) ) {
			entry.step?.end();
			entry.step = undefined;
		}
		const heardAt = ( this.savedAt = performance.now() );
		this.entries.push( { ...saved, heardAt, step: saved.save.begin(), needs: 'first' } );
		this.running?.overtake();
		this.schedule();
	}

	private needing( fetch: Entry[ 'needs' ] ): Entry[] {
		return this.entries.filter( ( { needs } ) => needs === fetch );
	}

	/** Even the first fetch waits for a timer, so that the files of one save share it. */
	private schedule(): void {
		clearTimeout( this.timer );
		const isDue = this.needing( 'first' ).length > 0;
		if ( ! this.running && ( isDue || this.needing( 'recheck' ).length ) ) {
			const wait = isDue ? 0 : this.savedAt + OPCACHE_MS - performance.now();
			this.timer = setTimeout( () => this.fetchNext(), wait );
		}
	}

	private async fetchNext(): Promise< void > {
		if ( this.skipsFetch() ) {
			return;
		}
		const isRecheck = ! this.needing( 'first' ).length;
		const due = isRecheck
			? this.needing( 'recheck' )
			: this.entries.filter( ( it ) => it.needs === 'first' || it.hasFailed );
		const hasOtherFailure = this.entries.some( ( it ) => it.hasFailed && ! due.includes( it ) );
		const batch = ( this.running = new Batch( due, isRecheck, hasOtherFailure ) );
		// A later save may already be on screen through its hot update, which this response would undo.
		// The files of a batch that is abandoned are simply part of the next.
		const isOutdated = () => batch.isOvertaken || !! link().siteFaults?.size;
		try {
			await clearOpcache( due.filter( mayBeCached ), batch );
			const response = await this.way.fetch( batch );
			if ( ! isOutdated() ) {
				// What a first fetch has applied stays applied, unless its recheck finds more.
				due.filter( ( it ) => ! isRecheck || it.hasFailed ).forEach( ( it ) =>
					it.step?.report()
				);
				await this.way.apply( batch, response );
				this.finish( batch, { hasFailed: false } );
			}
		} catch ( error ) {
			if ( ! isOutdated() ) {
				this.way.fail( batch, error );
				this.finish( batch, { hasFailed: true } );
				void this.retryAfterOutage();
			}
		} finally {
			this.running = undefined;
			link().awaitsScripts = false;
			this.schedule();
		}
	}

	private async retryAfterOutage(): Promise< void > {
		if ( this.awaitsSite ) {
			return;
		}
		this.awaitsSite = true;
		const wasDown = await waitOutOutage();
		this.awaitsSite = false;
		if ( wasDown ) {
			this.entries
				.filter( ( it ) => it.hasFailed )
				.forEach( ( it ) => ( it.needs = 'first' ) );
			this.schedule();
		}
	}

	/** @return Whether nothing may be fetched now. If so, each save has been told why. */
	private skipsFetch(): boolean {
		const [ brokenFile ] = link().siteFaults?.values() ?? [];
		const fresh = this.needing( 'first' );
		const { entries } = this;
		if ( turnsDownUpdates() ) {
			fresh.forEach( ( { save } ) => turnsDownUpdates( save ) );
			this.entries = [];
			this.way.skip?.();
		} else if ( brokenFile ) {
			// The save that fixes it is followed too, and takes these along.
			const text = `Waiting for ${ brokenFile } to be fixed`;
			fresh
				.filter( ( { file } ) => file !== brokenFile )
				.forEach( ( { step } ) => step?.report( { status: 'waiting', text } ) );
		} else {
			return false;
		}
		entries.forEach( ( { step } ) => step?.end() );
		return true;
	}

	private finish( batch: Batch, { hasFailed }: { hasFailed: boolean } ): void {
		for ( const entry of batch.entries ) {
			const isInDoubt = ! batch.isRecheck && ( batch.needsRecheck || mayBeCached( entry ) );
			Object.assign( entry, { hasFailed, needs: isInDoubt ? 'recheck' : undefined } );
			if ( ! isInDoubt ) {
				entry.step?.end();
			}
		}
		this.entries = this.entries.filter( ( it ) => it.needs ?? it.hasFailed );
	}
}
