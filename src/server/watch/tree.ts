// Knows the size and time of every file below some folders, and reports those that come to differ.
// An event from the system only says where to look, since events are merged, reordered and lost.
//
// It holds one watch for each folder on Linux, and one for each tree on macOS and Windows. chokidar
// holds one for each file, and the native watchers would add a binary to every install.
import fs from 'node:fs';
import path from 'node:path';
import { isInside } from '../../shared/paths';
import { isIgnoredFile, isIgnoredFolder } from './ignored';

export interface DiskChange {
	file: string;
	kind: 'added' | 'changed' | 'removed';
	/** By the system's clock. */
	time: number;
	/** The nearest folder above it that was there at the start. */
	home: string;
}

export interface TreeOptions {
	onChanges( changes: DiskChange[] ): void;
	/** The system has refused a watch, so the files are polled from now on. */
	onFallBack( error: Error ): void;
	/** For folders that send no events: the milliseconds between two looks. */
	pollInterval?: number;
	/** Whether one watch covers a whole tree. On Linux, Node imitates that with one for each file. */
	isRecursive?: boolean;
}

type FileState = Pick< fs.Stats, 'size' | 'ino' | 'mtimeMs' | 'ctimeMs' >;

class Folder {
	readonly entries = new Map< string, Folder | FileState >();
	watcher?: fs.FSWatcher;
	/** It is new, or may have been replaced by another folder of the same name. */
	needsWatch = true;
	hasHadChanges = false;

	/**
	 * @param isTop     No other folder's recursive watch covers it.
	 * @param isInitial It was there at the start and has yet to be listed, so its files are not news.
	 */
	constructor(
		readonly path: string,
		public ino: number,
		readonly home: string,
		readonly isTop: boolean,
		public isInitial: boolean
	) {}

	pathOf( name: string ): string {
		return this.path ? this.path + path.sep + name : name;
	}
}

/** In the place of a name: every entry of the folder. */
const ALL = '';
/** A save is several events, and an editor may save several files at once. */
const SETTLE_MS = 30;
/** No event tells of a link's target, or of a watched path that is made again. */
const LINKS_MS = 250;
const FALLBACK_POLL_MS = 500;
/** How many files are looked at before other work gets a turn. */
const SLICE = 500;
/** How many files one poll looks at from the top, and how many more of the rest in turn. */
const POLL_SIZE = 2000;
/** After this many events at once, the system's queue may have overflowed, which Node does not tell. */
const BURST = 1000;
/** A file's time comes from a clock that advances in ticks. */
const TICK_MS = 20;
const MISSING = [ 'ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP' ];

/** A file may vanish between any two calls, as during a checkout. */
function attempt< Value >( read: () => Value ): Value | undefined {
	try {
		return read();
	} catch {
		return undefined;
	}
}

const isSame = ( a: FileState, b: FileState ) =>
	a.size === b.size && a.mtimeMs === b.mtimeMs && a.ino === b.ino;

/** On a disk that keeps whole seconds, a second save may leave the size and the time as they were. */
const isTooCoarse = ( { mtimeMs }: FileState ) =>
	mtimeMs % 1000 === 0 && Math.abs( Date.now() - mtimeMs ) < 3000;

export class FileTree {
	/** Its entries are the watched paths. */
	private readonly top = new Folder( '', 0, '', false, true );
	private readonly folders = new Set< Folder >();
	private readonly links = new Map< string, [ Folder, string ] >();
	/** The real path of each watched path and of each link that is followed. */
	private readonly realPaths = new Map< string, string >();
	private readonly pending = new Map< Folder, Set< string > >();
	private readonly waiting: Array< () => void > = [];
	private readonly timers: NodeJS.Timeout[] = [];
	private readonly isRecursive;
	private changes: DiskChange[] = [];
	private work?: Generator;
	private startedAt = Infinity;
	private events = 0;
	private pollTurn = 0;
	private isPolling = false;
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
		this.isRecursive =
			options.isRecursive ?? [ 'darwin', 'win32' ].includes( process.platform );
		if ( options.pollInterval ) {
			this.startPolling( options.pollInterval );
		}
		for ( const each of paths ) {
			this.realPaths.set( each, attempt( () => fs.realpathSync( each ) ) ?? each );
			this.enqueue( this.top, each );
		}
		this.run();
		this.startedAt = now - TICK_MS;
		const lookAtLinks = () => this.links.forEach( ( link ) => this.schedule( ...link ) );
		this.timers.push( setInterval( lookAtLinks, LINKS_MS ).unref() );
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
			[ ...folder.entries ]
				.filter( ( [ , it ] ) => ! ( it instanceof Folder ) && it.ctimeMs > time )
				.map( ( [ name ] ) => folder.pathOf( name ) )
		);
		const folders = [ ...this.folders ]
			.map( ( folder ) => folder.path )
			.filter( ( it ) => ( attempt( () => fs.statSync( it ).mtimeMs ) ?? 0 ) > time );
		return { files, folders };
	}

	close(): void {
		this.isClosed = true;
		this.timers.forEach( clearInterval );
		this.folders.forEach( ( folder ) => folder.watcher?.close() );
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
		const { changes, events } = this;
		[ this.changes, this.events ] = [ [], 0 ];
		if ( events > BURST ) {
			this.renew( this.top );
		}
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
			const listed = named.delete( ALL ) ? ( this.watch( folder ), this.list( folder ) ) : [];
			for ( const name of new Set( [ ...named, ...listed ] ) ) {
				this.lookAt( folder, name, named.has( name ) );
				yield;
			}
			folder.isInitial = false;
		}
	}

	private list( folder: Folder ): string[] {
		const present = attempt( () => fs.readdirSync( folder.path ) ) ?? [];
		return [ ...present, ...folder.entries.keys() ];
	}

	private lookAt( folder: Folder, name: string, hasEvent: boolean ): void {
		const file = folder.pathOf( name );
		const stats = this.read( folder, name );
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
				this.renew( before );
			}
		} else if ( stats.isDirectory() ) {
			const home = folder.isInitial || folder === this.top ? file : folder.home;
			const child = new Folder(
				file,
				stats.ino,
				home,
				this.links.has( file ),
				folder.isInitial
			);
			folder.entries.set( name, child );
			this.folders.add( child );
			this.enqueue( child, ALL );
		} else {
			const { size, ino, mtimeMs, ctimeMs } = stats;
			folder.entries.set( name, { size, ino, mtimeMs, ctimeMs } );
			const mayHide = hasEvent && ! this.links.has( file ) && isTooCoarse( stats );
			if ( before ? ! isSame( before, stats ) || mayHide : ! folder.isInitial ) {
				this.note( folder, file, before ? 'changed' : 'added', ctimeMs );
			} else if ( ! before && ctimeMs > this.startedAt ) {
				this.note( folder, file, 'changed', ctimeMs );
			}
		}
	}

	/** @return Nothing for an entry that is missing, ignored, or watched by another path. */
	private read( folder: Folder, name: string ): fs.Stats | undefined {
		const file = folder.pathOf( name );
		const isGiven = folder === this.top;
		let stats = attempt( () => fs.lstatSync( file ) );
		const isLink = isGiven || stats?.isSymbolicLink();
		if ( isLink ) {
			this.links.set( file, [ folder, name ] );
			stats = attempt( () => fs.statSync( file ) );
		} else if ( ! this.top.entries.has( file ) ) {
			this.links.delete( file );
		}
		if ( ! stats?.isDirectory() ) {
			return stats?.isFile() && ( isGiven || ! isIgnoredFile( name ) ) ? stats : undefined;
		}
		const isLeftOut =
			isIgnoredFolder( folder.path, name ) ||
			this.top.entries.has( file ) ||
			( isLink && ! isGiven && ! this.mayFollow( file ) );
		return isGiven || ! isLeftOut ? stats : undefined;
	}

	/** A link into a watched tree adds nothing, and one to a folder above it would lead in a circle. */
	private mayFollow( link: string ): boolean {
		const real = attempt( () => fs.realpathSync( link ) );
		const overlaps = ( [ other, otherReal ]: [ string, string ] ) =>
			other !== link && ( isInside( otherReal, real! ) || isInside( real!, otherReal ) );
		if ( ! real || [ ...this.realPaths ].some( overlaps ) ) {
			return false;
		}
		this.realPaths.set( link, real );
		return true;
	}

	private forget( folder: Folder, name: string ): void {
		const [ file, entry ] = [ folder.pathOf( name ), folder.entries.get( name ) ];
		folder.entries.delete( name );
		if ( ! ( entry instanceof Folder ) ) {
			return this.note( folder, file, 'removed', Date.now() );
		}
		entry.watcher?.close();
		this.folders.delete( entry );
		if ( folder !== this.top ) {
			this.realPaths.delete( file );
		}
		[ ...entry.entries.keys() ].forEach( ( child ) => this.forget( entry, child ) );
	}

	private note( folder: Folder, file: string, kind: DiskChange[ 'kind' ], time: number ): void {
		folder.hasHadChanges = true;
		this.changes.push( { file, kind, time, home: folder.home } );
	}

	/** A watch ends with its folder, and a new folder may even get the old one's inode. */
	private renew( folder: Folder ): void {
		if ( folder !== this.top ) {
			folder.needsWatch = true;
			this.schedule( folder, ALL );
		}
		folder.entries.forEach( ( entry ) => entry instanceof Folder && this.renew( entry ) );
	}

	private watch( folder: Folder ): void {
		if ( ! folder.needsWatch ) {
			return;
		}
		folder.watcher?.close();
		folder.needsWatch = false;
		if ( this.isPolling || ( this.isRecursive && ! folder.isTop ) ) {
			return;
		}
		try {
			const options = { recursive: this.isRecursive, persistent: false };
			folder.watcher = fs
				.watch( folder.path, options, ( event, name ) => this.hear( folder, event, name ) )
				// Windows reports a watched folder's removal as an error.
				.on( 'error', () => this.renew( folder ) );
		} catch ( error ) {
			if ( MISSING.includes( ( error as NodeJS.ErrnoException ).code ?? '' ) ) {
				folder.needsWatch = true;
			} else {
				this.startPolling( FALLBACK_POLL_MS );
				this.options.onFallBack( error as Error );
			}
		}
	}

	/** @param relative The path from the watched folder, if the system knows it. */
	private hear( watched: Folder, event: string, relative: string | null ): void {
		// Linux names the folder itself when that is removed or moved.
		if ( ! relative || ( event === 'rename' && relative === path.basename( watched.path ) ) ) {
			this.renew( watched );
		}
		const names = relative?.split( path.sep ) ?? [];
		let folder = watched;
		for ( const [ index, name ] of names.entries() ) {
			const entry = folder.entries.get( name );
			const isLast = index === names.length - 1;
			if ( ! isLast && entry instanceof Folder ) {
				folder = entry;
				continue;
			}
			if ( isLast ? ! isIgnoredFile( name ) : ! isIgnoredFolder( folder.path, name ) ) {
				this.events++;
				this.schedule( folder, name );
			}
			if ( entry instanceof Folder && event === 'rename' ) {
				this.renew( entry );
			}
			return;
		}
	}

	private startPolling( interval: number ): void {
		this.isPolling = true;
		this.timers.push( setInterval( () => this.work ?? this.poll(), interval ).unref() );
	}

	/** On a mounted disk each look is slow, so the depths of a large tree take turns. */
	private poll(): void {
		const folders = [ ...this.folders ];
		const take = ( from: number ) => {
			let index = from;
			for ( let size = 0; index < folders.length && size < POLL_SIZE; index++ ) {
				size += folders[ index ].entries.size + 1;
				this.schedule( folders[ index ], ALL );
			}
			return index;
		};
		const rest = take( 0 );
		this.pollTurn = take( Math.max( this.pollTurn, rest ) ) % folders.length || 0;
		folders.forEach( ( folder ) => folder.hasHadChanges && this.schedule( folder, ALL ) );
	}
}
