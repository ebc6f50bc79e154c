import { EventEmitter } from 'node:events';
import type { Change, Problem, SentChange } from '../../runtime/shared/protocol';
import { checksumOf } from '../shared/checksum';
import { debug } from '../shared/debug';

export interface LoggedChange {
	change: SentChange;
	/** If set, the change concerns only the pages that loaded this build. */
	build?: string;
}

interface Events {
	/** A file has changed while no build was running. */
	save: [];
	change: [ LoggedChange ];
	/** No build is running any more, so all that a save changes is on disk. */
	settled: [ { hasErrors: boolean } ];
}

/** How long a bundler's update is kept, which is longer than any page takes to load. */
const KEEP_MS = 5 * 60_000;

/** A later change with the same subject takes the place of an earlier one. Updates add up instead. */
function subjectOf( { change, build }: LoggedChange ): string | symbol {
	const where = change.type === 'reload' ? change.where : '';
	return change.type === 'update' ? Symbol() : [ build, change.type, where, change.file ].join();
}

/** What pages have to be told, also kept for those that were loading or disconnected at the time. */
export class ChangeLog extends EventEmitter< Events > {
	/** By subject, the oldest first. */
	private readonly entries = new Map< string | symbol, { logged: LoggedChange; at: number } >();
	private readonly builders = new Set< object >();
	private hasErrors = false;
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

	/** @param builder Whatever is about to build. Several may be at work on one save. */
	beginBuild( builder: object, { isForSave }: { isForSave: boolean } ): void {
		if ( isForSave && ! this.isBuilding ) {
			this.emit( 'save' );
		}
		this.builders.add( builder );
	}

	endBuild( builder: object, { hasErrors }: { hasErrors: boolean } ): void {
		this.hasErrors ||= hasErrors;
		if ( this.builders.delete( builder ) && ! this.isBuilding ) {
			this.emit( 'settled', { hasErrors: this.hasErrors } );
			this.hasErrors = false;
		}
	}

	/** @param content A stylesheet's new bytes. The page waits until it is served exactly those. */
	add( change: Change, { build, content }: { build?: string; content?: Buffer } = {} ): void {
		if ( ! this.isBuilding ) {
			this.emit( 'save' );
		}
		debug( 'save', `${ change.file } is a change of the type "${ change.type }".` );
		this.nextStamp();
		const checksum = content && { checksum: checksumOf( content ) };
		this.record( { change: { ...change, ...checksum, stamp: this.stamp }, build } );
		if ( ! this.isBuilding ) {
			this.emit( 'settled', { hasErrors: false } );
		}
	}

	/** The stamp that `server.json` will have once the running builds are on disk. */
	nextStamp(): number {
		return ( this.stamp = Math.max( this.stamp + 1, Date.now() ) );
	}

	/** A problem is not a save, and pages need no file to reach the site before they show it. */
	tell( problem: Problem ): void {
		this.record( { change: { ...problem, stamp: 0 } } );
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
		const entries = [ ...this.entries.values() ];
		const problems = entries.filter(
			( { logged: { change } } ) => change.type === 'problem' && change.text
		);
		const changes = entries.filter(
			( { at, logged: { change } } ) =>
				change.type !== 'problem' && ( at > since || change.stamp > stamp )
		);
		return [ ...problems, ...changes ].map( ( { logged } ) => logged );
	}
}
