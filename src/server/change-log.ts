import { EventEmitter } from 'node:events';
import type { Change, FileKind, Problem, SentChange } from '../../runtime/shared/protocol';
import { checksumOf } from '../shared/checksum';
import { debug } from '../shared/debug';

/** The files that change together, or while the build for the first of them runs. */
export interface Save {
	id: number;
	/** By `performance.now()`. */
	startedAt: number;
	/** By name. There are none for the first build, or for what the server writes by itself. */
	files: Map< string, FileKind >;
	failure?: Failure;
}

/** Why the server knows that a save has not worked. */
export interface Failure {
	text: string;
	/** What the terminal has shown already, such as a compiler's message. */
	error?: string;
}

export interface LoggedChange {
	change: SentChange;
	save?: Save;
	/** If set, the change concerns only the pages that loaded this build. */
	build?: string;
}

interface Events {
	/** Work has begun while no build was running. */
	save: [ Save ];
	change: [ LoggedChange ];
	/** No build is running any more, so all that the save changes is on disk. */
	settled: [ Save ];
}

/** How long a bundler's update is kept, which is longer than any page takes to load. */
const KEEP_MS = 5 * 60_000;

/** A later change with the same subject takes the place of an earlier one. Updates add up instead. */
function subjectOf( { change, build }: LoggedChange ): string | symbol {
	const where = change.type === 'reload' ? change.where : '';
	const file = ( change.type === 'style' && change.formerFiles?.[ 0 ] ) || change.file;
	return change.type === 'update' ? Symbol() : [ build, change.type, where, file ].join();
}

/** What pages have to be told, also kept for those that were loading or disconnected at the time. */
export class ChangeLog extends EventEmitter< Events > {
	/** By subject, the oldest first. */
	private readonly entries = new Map< string | symbol, { logged: LoggedChange; at: number } >();
	private readonly builders = new Set< object >();
	private lastId = 0;
	/** The save that is being built. */
	save?: Save;
	/** It grows with each change, also from one run of the server to the next. */
	stamp = Date.now();

	constructor() {
		super();
		// Each open page listens.
		this.setMaxListeners( 0 );
	}

	get isBuilding(): boolean {
		return this.builders.size > 0;
	}

	/**
	 * Opens a save, or adds to the one that is open.
	 *
	 * @param builder Whatever is about to build. Several may be at work on one save.
	 */
	beginBuild( builder: object, files: string[] = [], kind: FileKind = 'source' ): void {
		this.builders.add( builder );
		if ( ! this.save ) {
			this.lastId = Math.max( this.lastId + 1, Date.now() );
			this.save = { id: this.lastId, startedAt: performance.now(), files: new Map() };
			this.emit( 'save', this.save );
		}
		for ( const file of files ) {
			// The watcher may report a file that the bundler takes in too.
			if ( this.save.files.get( file ) !== 'source' ) {
				this.save.files.set( file, kind );
			}
		}
	}

	/** @param error What the build has failed with. */
	endBuild( builder: object, error?: string ): void {
		const { save } = this;
		if ( ! save || ! this.builders.delete( builder ) ) {
			return;
		}
		if ( error !== undefined ) {
			save.failure ??= { text: 'The build failed.', error };
		}
		if ( ! this.isBuilding ) {
			this.save = undefined;
			save.failure ??= this.findProblemWith( save );
			this.emit( 'settled', save );
		}
	}

	/** @param content A stylesheet's new bytes. The page waits until it is served exactly those. */
	add( change: Change, { build, content }: { build?: string; content?: Buffer } = {} ): void {
		this.beginBuild( change );
		debug( 'save', `${ change.file } is a change of the type "${ change.type }".` );
		const checksum = content && { checksum: checksumOf( content ) };
		const sent = { ...change, ...checksum, stamp: this.nextStamp() };
		this.record( { change: sent, save: this.save, build } );
		this.endBuild( change );
	}

	/** Pages need no file to reach the site before they learn which save a build is for. */
	addBuild( hash: string, build?: string ): void {
		const change = { type: 'build', file: '', hash, stamp: 0 } as const;
		this.record( { change, save: this.save, build } );
	}

	/** The stamp that `server.json` will have once the running builds are on disk. */
	nextStamp(): number {
		return ( this.stamp = Math.max( this.stamp + 1, Date.now() ) );
	}

	/** A problem is not a save, and pages need no file to reach the site before they show it. */
	tell( problem: Problem ): void {
		this.record( { change: { ...problem, stamp: 0 } } );
	}

	private findProblemWith( { files }: Save ): Failure | undefined {
		const problem = this.problems().find( ( { change } ) => files.has( change.file ) );
		return (
			problem && {
				text: 'The save cannot be used.',
				error: ( problem.change as Problem ).text,
			}
		);
	}

	private problems(): LoggedChange[] {
		return [ ...this.entries.values() ]
			.map( ( { logged } ) => logged )
			.filter( ( { change } ) => change.type === 'problem' && change.text );
	}

	private record( logged: LoggedChange ): void {
		const subject = subjectOf( logged );
		this.entries.delete( subject );
		this.entries.set( subject, { logged, at: performance.now() } );
		if ( typeof subject === 'symbol' ) {
			setTimeout( () => this.entries.delete( subject ), KEEP_MS ).unref();
		}
		this.emit( 'change', logged );
	}

	/**
	 * The problems that stand, and then the changes that a page has not seen.
	 *
	 * @param milliseconds How long ago it was up to date. The page and the server share no clock.
	 * @param stamp        The stamp that it found on its site, where files may arrive late.
	 */
	missed( milliseconds: number, stamp = Infinity ): LoggedChange[] {
		const since = performance.now() - milliseconds;
		const changes = [ ...this.entries.values() ].filter(
			( { at, logged: { change } } ) =>
				change.type !== 'problem' && ( at > since || change.stamp > stamp )
		);
		return [ ...this.problems(), ...changes.map( ( { logged } ) => logged ) ];
	}
}
