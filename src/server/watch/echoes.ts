// Keeps files that the site itself writes from feeding a loop. A change makes pages request the site,
// a request may write a log or a cache, and that write would be the next change: an echo.
//
// No name tells such a file from the developer's, so it is recognised by how it behaves. It changes
// again after each announcement, it stays as it is while announcements are held back, and it is
// written only while an open page is waiting for the site.
import type { PageMessage } from '../../../runtime/shared/protocol';
import type { ChangeLog } from '../change-log';

export interface Write {
	/** The file, or for files that come and go, their family. */
	subject: string;
	/** A pattern that stands for all files of its kind in its part of the project. */
	family: string;
	file: string;
	/** By the system's clock. */
	time: number;
	/** The checksum of the file's content. */
	checksum?: number;
	/** Pages load it as it is, so one that is written again unchanged would only reload them. */
	isAsset?: boolean;
	announce(): void;
}

interface History {
	subject: string;
	announcedAt: number;
	/** The round of announcements that its last one was part of. */
	round: number;
	last?: Write;
	suspicion: number;
	/** How often it has been held back, and had been written only during requests. */
	strikes: number;
	/** The number of strikes at which the file counts as written by the site. */
	limit: number;
	held: Write[];
	timer?: NodeJS.Timeout;
}

/** A write that comes later than this after its own announcement is no echo. */
const ECHO_MS = 5000;
/** Announcements that are closer together than this make one round. */
const ROUND_MS = 200;
/** How long a suspect has to rest. By then pages have reported the requests that may have written it. */
const QUIET_MS = 1500;
/** Allows for the ticks of a file's time, and for a file sync that brings the write back. */
const SLACK_MS = { before: 50, after: 300 };
/** A developer who sees each save take effect may well save quickly, so that counts for far less. */
const SUSPICION = { withEffect: 1, withoutEffect: 12, limit: 36 };
/** A run of quick saves may fall within requests by chance, and few sites rewrite source files. */
const STRIKES = { usual: 3, forSource: 8 };
const SOURCE = /\.(php|html|twig|json|css|m?js)$/;
/**
 * A loop through one file is recognised in fewer rounds than this. After this many, the site may be
 * writing a different file for each request.
 */
const LONG_CHAIN = 45;
const MAX_REQUESTS = 500;

export class Echoes {
	private readonly histories = new Map< string, History >();
	private readonly requests: Array< { start: number; end: number } > = [];
	private readonly checksums = new Map< string, number >();
	private round = 0;
	private roundAt = 0;
	/** How many rounds have followed each other with no pause. */
	private chain = 0;
	private effectAt = 0;

	/** @param onRecognised Called when a subject turns out to be written by the site. */
	constructor(
		log: ChangeLog,
		private readonly onRecognised: ( subject: string ) => void
	) {
		log.on( 'change', () => this.countRound() );
	}

	/** @param message What a page sent, which may be anything. */
	hear( { report, requests }: PageMessage ): void {
		const now = Date.now();
		if ( report && ! report.isUnchanged ) {
			this.effectAt = now;
		}
		for ( const request of Array.isArray( requests ) ? requests : [] ) {
			const [ start, end ] = [ now - request?.startedAgo, now - request?.endedAgo ];
			if ( start <= end ) {
				this.requests.push( { start, end } );
			}
		}
		this.requests.splice( 0, this.requests.length - MAX_REQUESTS );
	}

	/** Announces the write now, later, or never. */
	consider( write: Write ): void {
		if ( this.chain >= LONG_CHAIN && this.isRecent( this.roundAt ) ) {
			this.joinFamily( write );
		}
		const history = this.historyOf( write.subject );
		if ( write.subject === write.file && SOURCE.test( write.file ) ) {
			history.limit = STRIKES.forSource;
		}
		const { last, announcedAt, held, limit } = history;
		const isRecent = this.isRecent( announcedAt );
		const isUnchanged = this.noteContent( write );
		if ( isUnchanged && ( isRecent || write.isAsset ) ) {
			return;
		}
		history.last = write;

		// The site would have answered every announcement, and not only those of this file.
		const isEcho = isRecent && this.round - history.round < 2;
		const wasSavedByHand =
			last && write.time - last.time > this.quietTime() && ! this.isDuringRequest( last );
		const isKnown = history.strikes >= limit;
		if ( ! held.length && ( wasSavedByHand || ! ( isEcho || isKnown ) ) ) {
			history.suspicion = 0;
			history.strikes = isKnown && isEcho ? limit : 0;
		} else {
			const hadEffect = this.effectAt >= announcedAt;
			history.suspicion += hadEffect ? SUSPICION.withEffect : SUSPICION.withoutEffect;
		}

		if ( history.suspicion < SUSPICION.limit && history.strikes < limit ) {
			return this.announce( history, [ write ] );
		}
		held.push( write );
		// Writes that go on for long without an announcement are not waited out.
		if ( write.time - held[ 0 ].time < ECHO_MS ) {
			clearTimeout( history.timer );
			history.timer = setTimeout( () => this.judge( history ), this.quietTime() ).unref();
		}
	}

	close(): void {
		this.histories.forEach( ( { timer } ) => clearTimeout( timer ) );
	}

	/** @return Whether the file has the content that its previous write gave it. */
	private noteContent( { file, checksum }: Write ): boolean {
		const before = this.checksums.get( file );
		if ( checksum === undefined ) {
			this.checksums.delete( file );
			return false;
		}
		this.checksums.set( file, checksum );
		return checksum === before;
	}

	private historyOf( subject: string ): History {
		const fresh = { subject, announcedAt: 0, round: 0, suspicion: 0, strikes: 0, held: [] };
		const history = this.histories.get( subject ) ?? { ...fresh, limit: STRIKES.usual };
		this.histories.set( subject, history );
		return history;
	}

	/** From now on the file's writes count as those of its family. */
	private joinFamily( { subject, family }: Write ): void {
		const { strikes, held } = this.historyOf( subject );
		if ( ! strikes && ! held.length ) {
			this.histories.set( subject, this.historyOf( family ) );
		}
	}

	private judge( history: History ): void {
		const writes = history.held.splice( 0 );
		if ( ! writes.every( ( write ) => this.isDuringRequest( write ) ) ) {
			// A request that no open page made, such as WP-Cron's, may write the site's files too.
			if ( history.strikes < history.limit ) {
				history.suspicion = history.strikes = 0;
			}
			return this.announce( history, writes );
		}
		if ( ++history.strikes < history.limit ) {
			this.announce( history, writes );
		} else if ( history.strikes === history.limit ) {
			this.onRecognised( history.subject );
		}
	}

	private announce( history: History, writes: Write[] ): void {
		new Map( writes.map( ( it ) => [ it.file, it ] ) ).forEach( ( it ) => it.announce() );
		history.announcedAt = Date.now();
		history.round = this.countRound();
	}

	private countRound(): number {
		if ( Date.now() - this.roundAt > ROUND_MS ) {
			this.round++;
			this.chain = this.isRecent( this.roundAt ) ? this.chain + 1 : 1;
			this.roundAt = Date.now();
		}
		return this.round;
	}

	/** Whether the site may still be answering an announcement of that time. */
	private isRecent( time: number ): boolean {
		return Date.now() - time < ECHO_MS + this.longestRequest();
	}

	private isDuringRequest( { time }: Write ): boolean {
		return this.requests.some(
			( { start, end } ) => time > start - SLACK_MS.before && time < end + SLACK_MS.after
		);
	}

	private longestRequest(): number {
		const durations = this.requests.slice( -20 ).map( ( { start, end } ) => end - start );
		return Math.min( Math.max( 0, ...durations ), 2 * ECHO_MS );
	}

	private quietTime(): number {
		return QUIET_MS + this.longestRequest();
	}
}
