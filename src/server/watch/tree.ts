// Knows the size and time of every file below some folders, and reports those that come to differ.
// An event from the system only says where to look, since events are merged, reordered and lost.
import fs from 'node:fs';
import { isSameState, stateFrom, stateOf, type FileState } from '../../shared/file-state';
import { EntryReader } from './entries';
import { ALL, attempt, Folder } from './folder';
import { Triggers, type TriggerOptions } from './triggers';

export interface DiskChange {
	file: string;
	kind: 'added' | 'changed' | 'removed';
	/** The nearest folder above it that was there at the start. */
	home: string;
}

export interface TreeOptions extends TriggerOptions {
	onChanges( changes: DiskChange[] ): void;
}

/** A save is several events, and an editor may save several files at once. */
const SETTLE_MS = 10;
/** No event tells of a link's target, or of a watched path that is made again. */
const LINKS_MS = 250;
/** How many files are looked at before other work gets a turn. */
const SLICE = 500;
/** A file's time comes from a clock that advances in ticks. */
export const TICK_MS = 20;

const filesOf = ( folder: Folder, writtenSince = -Infinity ) =>
	[ ...folder.entries ]
		.filter( ( [ , it ] ) => ! ( it instanceof Folder ) && it.ctimeMs > writtenSince )
		.map( ( [ name ] ) => folder.pathOf( name ) );

/** On a disk that keeps whole seconds, a second save may leave the size and the time as they were. */
const isTooCoarse = ( { mtimeMs }: FileState ) =>
	mtimeMs % 1000 === 0 && Math.abs( Date.now() - mtimeMs ) < 3000;

export class FileTree {
	/** A virtual root folder, whose entries are the watched paths. */
	private readonly top = new Folder( '', 0, '', false, true );
	private readonly folders = new Set< Folder >();
	private readonly pending = new Map< Folder, Set< string > >();
	private readonly waiting: Array< () => void > = [];
	private readonly reader;
	private readonly triggers;
	private readonly linksTimer;
	private readonly changes: DiskChange[] = [];
	private work?: Generator;
	private startedAt = Infinity;
	private isScheduled = false;
	private isClosed = false;

	/**
	 * A large tree is read in the background. No save is lost meanwhile, because a file that is
	 * newer than this call counts as changed when its turn comes.
	 *
	 * @param paths Folders or files, which need not exist yet.
	 */
	constructor(
		paths: readonly string[],
		private readonly options: TreeOptions
	) {
		const now = Date.now();
		const { top, folders } = this;
		this.reader = new EntryReader( top, paths );
		this.triggers = new Triggers(
			{ top, folders, schedule: this.schedule.bind( this ), isBusy: () => !! this.work },
			options
		);
		paths.forEach( ( each ) => this.enqueue( top, each ) );
		this.run();
		this.startedAt = now - TICK_MS;
		const lookAtLinks = () => this.reader.links.forEach( ( link ) => this.schedule( ...link ) );
		this.linksTimer = setInterval( lookAtLinks, LINKS_MS ).unref();
	}

	/** Resolves when every file that is due has been looked at. */
	whenIdle(): Promise< void > {
		return this.work
			? new Promise( ( resolve ) => this.waiting.push( resolve ) )
			: Promise.resolve();
	}

	/** The files written since a time, and the folders in which a file has come or gone since then. */
	changedSince( time: number ): { files: string[]; folders: string[] } {
		const files = [ this.top, ...this.folders ].flatMap( ( folder ) =>
			filesOf( folder, time )
		);
		const folders = [ ...this.folders ]
			.map( ( folder ) => folder.path )
			.filter( ( it ) => ( stateOf( it )?.mtimeMs ?? 0 ) > time );
		return { files, folders };
	}

	/** The files in those folders that pass the test. */
	filesIn( isWanted: ( folder: string ) => boolean ): string[] {
		return [ ...this.folders ]
			.filter( ( folder ) => isWanted( folder.path ) )
			.flatMap( ( folder ) => filesOf( folder ) );
	}

	close(): void {
		this.isClosed = true;
		clearInterval( this.linksTimer );
		this.triggers.close();
		this.waiting.splice( 0 ).forEach( ( resolve ) => resolve() );
	}

	private enqueue( folder: Folder, name: string ): void {
		this.pending.set(
			folder,
			( this.pending.get( folder ) ?? new Set< string >() ).add( name )
		);
	}

	private schedule( folder: Folder, name: string ): void {
		this.enqueue( folder, name );
		if ( ! this.isScheduled && ! this.work ) {
			this.isScheduled = true;
			setTimeout( () => this.run(), SETTLE_MS ).unref();
		}
	}

	private run(): void {
		this.isScheduled = false;
		if ( this.isClosed ) {
			return;
		}
		this.work ??= this.lookAtPending();
		for ( let count = 0; count < SLICE && this.work; count++ ) {
			this.work = this.work.next().done ? undefined : this.work;
		}
		if ( this.work ) {
			return void setImmediate( () => this.run() );
		}
		const changes = this.changes.splice( 0 );
		this.triggers.endRound();
		this.waiting.splice( 0 ).forEach( ( resolve ) => resolve() );
		if ( changes.length ) {
			this.options.onChanges( changes );
		}
	}

	private *lookAtPending(): Generator {
		for ( const [ folder, named ] of this.pending ) {
			this.pending.delete( folder );
			if ( folder !== this.top && ! this.folders.has( folder ) ) {
				continue;
			}
			// The watch comes first, so that nothing falls between it and the listing.
			const isWhole = named.delete( ALL );
			if ( isWhole ) {
				this.triggers.watch( folder );
			}
			const listing =
				folder === this.top ? undefined : attempt( () => fs.readdirSync( folder.path ) );
			const present = new Set( listing ?? [ ...named, ...folder.entries.keys() ] );
			const unlisted = [ ...named ].filter( ( name ) => ! present.has( name ) );
			// Windows and macOS find a file by other spellings too: in another case, with its accents
			// apart, or shortened. An event may use one, and the old name of a renamed file may be one.
			if ( unlisted.some( ( name ) => fs.existsSync( folder.pathOf( name ) ) ) ) {
				this.triggers.renew( folder );
			}
			const others =
				isWhole || unlisted.length ? [ ...present, ...folder.entries.keys() ] : [];
			for ( const name of new Set( [ ...named, ...others ] ) ) {
				this.lookAt( folder, name, named.has( name ), present.has( name ) );
				yield;
			}
			folder.isInitial = false;
		}
	}

	private lookAt( folder: Folder, name: string, hasEvent: boolean, isListed: boolean ): void {
		const file = folder.pathOf( name );
		const stats = this.reader.read( folder, name, isListed );
		let before = folder.entries.get( name );
		if ( before && ( ! stats || stats.isDirectory() !== before instanceof Folder ) ) {
			this.forget( folder, name );
			before = undefined;
		}
		if ( ! stats ) {
			return;
		}
		if ( before instanceof Folder ) {
			const isUnwatched = before.needsWatch && ! this.pending.has( before );
			if ( before.ino !== stats.ino || isUnwatched ) {
				before.ino = stats.ino;
				this.triggers.renew( before );
			}
		} else if ( stats.isDirectory() ) {
			const home = folder.isInitial || folder === this.top ? file : folder.home;
			const child = new Folder(
				file,
				stats.ino,
				home,
				this.reader.links.has( file ),
				folder.isInitial
			);
			folder.entries.set( name, child );
			this.folders.add( child );
			this.enqueue( child, ALL );
		} else {
			folder.entries.set( name, stateFrom( stats ) );
			const mayHide = hasEvent && ! this.reader.links.has( file ) && isTooCoarse( stats );
			if ( before ? ! isSameState( before, stats ) || mayHide : ! folder.isInitial ) {
				this.note( folder, file, before ? 'changed' : 'added' );
			} else if ( ! before && stats.ctimeMs > this.startedAt ) {
				this.note( folder, file, 'changed' );
			}
		}
	}

	private forget( folder: Folder, name: string ): void {
		const [ file, entry ] = [ folder.pathOf( name ), folder.entries.get( name ) ];
		folder.entries.delete( name );
		if ( ! ( entry instanceof Folder ) ) {
			return this.note( folder, file, 'removed' );
		}
		entry.watcher?.close();
		this.folders.delete( entry );
		if ( folder !== this.top ) {
			this.reader.release( file );
		}
		[ ...entry.entries.keys() ].forEach( ( child ) => this.forget( entry, child ) );
	}

	private note( folder: Folder, file: string, kind: DiskChange[ 'kind' ] ): void {
		folder.hasHadChanges = true;
		this.changes.push( { file, kind, home: folder.home } );
	}
}
