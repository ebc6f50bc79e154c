// Says where to look for changes, by the system's events or by polling.
//
// It holds one watch for each folder on Linux, and one for each tree on macOS and Windows. chokidar
// holds one for each file, and the native watchers would add a binary to every install.
import fs from 'node:fs';
import path from 'node:path';
import { ALL, Folder } from './folder';
import { isIgnoredFile, isIgnoredFolder } from './ignored';

export interface TriggerOptions {
	/** The system has refused a watch, so the files are polled from now on. */
	onFallBack( error: Error ): void;
	/** For folders that send no events: the milliseconds between two looks. */
	pollInterval?: number;
	/** Whether one watch covers a whole tree. On Linux, Node imitates that with one for each file. */
	isRecursive?: boolean;
}

interface Tree {
	/** A virtual root folder, whose entries are the watched paths. */
	top: Folder;
	folders: ReadonlySet< Folder >;
	/** Has an entry compared with the disk soon. */
	schedule( folder: Folder, name: string ): void;
	isBusy(): boolean;
}

const FALLBACK_POLL_MS = 500;
/** How many files one poll looks at from the top, and how many more of the rest in turn. */
const POLL_SIZE = 2000;
/** After this many events at once, the system's queue may have overflowed, which Node does not tell. */
const BURST = 1000;
const MISSING = [ 'ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP' ];

export class Triggers {
	private readonly isRecursive;
	private pollTimer?: NodeJS.Timeout;
	private pollTurn = 0;
	private events = 0;

	constructor(
		private readonly tree: Tree,
		private readonly options: TriggerOptions
	) {
		this.isRecursive =
			options.isRecursive ?? [ 'darwin', 'win32' ].includes( process.platform );
		if ( options.pollInterval ) {
			this.startPolling( options.pollInterval );
		}
	}

	/** Call it when all that was scheduled has been looked at. */
	endRound(): void {
		if ( this.events > BURST ) {
			this.renew( this.tree.top );
		}
		this.events = 0;
	}

	close(): void {
		clearInterval( this.pollTimer );
		this.tree.folders.forEach( ( folder ) => folder.watcher?.close() );
	}

	/** A watch ends with its folder, and a new folder may even get the old one's inode. */
	renew( folder: Folder ): void {
		if ( folder !== this.tree.top ) {
			folder.needsWatch = true;
			this.tree.schedule( folder, ALL );
		}
		folder.entries.forEach( ( entry ) => entry instanceof Folder && this.renew( entry ) );
	}

	watch( folder: Folder ): void {
		if ( ! folder.needsWatch ) {
			return;
		}
		folder.watcher?.close();
		folder.needsWatch = false;
		if ( this.pollTimer || ( this.isRecursive && ! folder.isTop ) ) {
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
				this.tree.schedule( folder, name );
			}
			if ( entry instanceof Folder && event === 'rename' ) {
				this.renew( entry );
			}
			return;
		}
	}

	private startPolling( interval: number ): void {
		this.pollTimer = setInterval( () => this.tree.isBusy() || this.poll(), interval ).unref();
	}

	/** On a mounted disk each look is slow, so the depths of a large tree take turns. */
	private poll(): void {
		const folders = [ ...this.tree.folders ];
		const take = ( from: number ) => {
			let index = from;
			for ( let size = 0; index < folders.length && size < POLL_SIZE; index++ ) {
				size += folders[ index ].entries.size + 1;
				this.tree.schedule( folders[ index ], ALL );
			}
			return index;
		};
		const rest = take( 0 );
		this.pollTurn = take( Math.max( this.pollTurn, rest ) ) % folders.length || 0;
		folders.forEach( ( folder ) => folder.hasHadChanges && this.tree.schedule( folder, ALL ) );
	}
}
