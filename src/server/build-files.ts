// Knows what the build folder should hold, and keeps the disk that way: through failed writes, and
// after the user has deleted the folder or has run a production build into it.
import fs from 'node:fs';
import path from 'node:path';
import { isSameState, shortHash, stateOf, type FileState } from '../shared/file-state';
import { mayBeLock } from '../shared/locks';
import { pathKey, isInside, relativePath } from '../shared/paths';
import type { ChangeLog } from './change-log';
import { readIfPresent, removeFile, writeAtomically } from './disk';
import type { Problems } from './problems';

const CHECK_MS = 500;
/** Whatever deletes or overwrites the folder hits nearly every file, so a sample shows it. */
const SAMPLE_SIZE = 40;
const SCRIPT = /\.m?js$/;
/** Every script of a hot build has this, also one that another of the project's dev servers wrote. */
const HOT_BUILD = /block[-_]refresh/i;

interface Wanted {
	content: Buffer;
	/** That of the file when it last had that content. */
	state?: FileState;
}

export class BuildFiles {
	private readonly wanted = new Map< string, Wanted >();
	/** By `pathKey`, since a folder that was there already keeps its own spelling. */
	private readonly written = new Set< string >();
	/** What this run or the last one put in each file: the content, or its hash once that is known. */
	private readonly contents = new Map< string, Buffer | string >();
	private readonly overwriteListeners: Array< () => void > = [];
	/** What has yet to be done to the disk, in order. It stays here for as long as it fails. */
	private readonly pending = new Map< string, () => void >();
	private readonly waiting: Array< () => void > = [];
	/** A script that another program has replaced. Until the next save, the folder is left to it. */
	private overwritten?: string;
	private wasIncomplete = false;
	private unsampled: string[] = [];
	private timer?: NodeJS.Timeout;
	private isClosed = false;

	constructor(
		private readonly root: string,
		private readonly log: ChangeLog,
		private readonly problems: Problems,
		private readonly print: ( line: string ) => void
	) {}

	/**
	 * @param options.isOnDisk    The caller has seen that the file has this content already.
	 * @param options.isTransient It need not come back if it is deleted.
	 */
	write( file: string, content: Buffer, { isOnDisk = false, isTransient = false } = {} ): void {
		const wanted: Wanted = { content };
		this.written.add( pathKey( file ) );
		if ( ! isTransient ) {
			this.wanted.set( file, wanted );
		}
		this.enqueue( file, () => {
			wanted.state = isOnDisk ? stateOf( file ) : undefined;
			if ( ! wanted.state ) {
				writeAtomically( file, content );
				wanted.state = stateOf( file );
			}
			this.contents.set( file, content );
		} );
	}

	/** @param within If given, the folders below it that are left empty go as well. */
	remove( file: string, within?: string ): void {
		this.wanted.delete( file );
		this.written.add( pathKey( file ) );
		this.enqueue( file, () => this.removeNow( file, within ) );
	}

	/** For the time of stopping, when nothing waits for the disk any more. */
	writeNow( file: string, content: Buffer ): void {
		writeAtomically( file, content );
		this.contents.set( file, content );
	}

	/** A file that someone else has changed or replaced is theirs, and stays. */
	removeNow( file: string, within?: string ): void {
		const content = readIfPresent( file );
		if ( content ? shortHash( content ) === this.hashOf( file ) : ! fs.existsSync( file ) ) {
			removeFile( file, within );
		}
		this.contents.delete( file );
	}

	/** Stands for what was written to the file. The next run gives it to `inherit`. */
	hashOf( file: string ): string | undefined {
		const content = this.contents.get( file );
		const hash = typeof content === 'object' ? shortHash( content ) : content;
		if ( hash ) {
			this.contents.set( file, hash );
		}
		return hash;
	}

	/** Says what an earlier run wrote to a file, which may be removed if it still holds that. */
	inherit( file: string, content: Buffer | string ): void {
		this.contents.set( file, content );
	}

	/** The files in a folder and below it that this run or the last one has written. */
	filesIn( folder: string ): string[] {
		return [ ...this.contents.keys() ].filter( ( file ) => isInside( folder, file ) );
	}

	/** Listens for a production build that takes the folder over. The next save restores every file. */
	onOverwritten( listener: () => void ): void {
		this.overwriteListeners.push( listener );
	}

	/** Whether this run has ever written or removed the file, so that a change to it is no save. */
	hasWritten( file: string ): boolean {
		return this.written.has( pathKey( file ) );
	}

	/** Whether the file is as we wrote it, and not one that a production build has put in its place. */
	private isOurs( file: string ): boolean {
		const { state } = this.wanted.get( file ) ?? {};
		return !! state && isSameState( state, stateOf( file ) );
	}

	/** Resolves when all that was asked for is on disk, however long the disk stays full. */
	whenWritten(): Promise< void > {
		return this.pending.size
			? new Promise( ( resolve ) => this.waiting.push( resolve ) )
			: Promise.resolve();
	}

	/** A build writes only what has changed, so the rest must be there. Call this before it does. */
	makeWhole(): void {
		if ( ! this.overwritten && ! this.sampleDiffers() ) {
			return;
		}
		const script = this.overwritten ?? this.findOverwritten();
		this.overwritten = undefined;
		this.problems.clear( 'overwritten' );
		this.rewrite( ( file ) => ( script ? ! this.isOurs( file ) : ! fs.existsSync( file ) ) );
		if ( script ) {
			this.print(
				`[block-refresh] This save has put development code back in ${ this.folderOf( script ) }. ` +
					'Stop the dev server and build again before you deploy.'
			);
		}
	}

	/** From now on nothing is written, since a build that is still running would leave files behind. */
	close(): void {
		this.isClosed = true;
		clearInterval( this.timer );
		this.pending.clear();
		this.waiting.splice( 0 ).forEach( ( resolve ) => resolve() );
	}

	private enqueue( file: string, step: () => void ): void {
		if ( this.isClosed ) {
			return;
		}
		this.timer ??= setInterval( () => this.check(), CHECK_MS ).unref();
		const isStuck = this.pending.size > 0;
		this.pending.delete( file );
		this.pending.set( file, step );
		if ( ! isStuck ) {
			this.flush();
		}
	}

	private flush(): void {
		for ( const [ file, step ] of this.pending ) {
			try {
				step();
				this.pending.delete( file );
			} catch ( error ) {
				const { code, message } = error as NodeJS.ErrnoException;
				const fix = mayBeLock( error )
					? 'Close the program that has it open, or check the permissions'
					: 'Check the free space and the permissions';
				return this.problems.report(
					'write',
					`Cannot write ${ relativePath( this.root, file ) } (${ code ?? message }), so the site ` +
						`lacks your latest changes. ${ fix }. It is tried again until it works.`
				);
			}
		}
		this.problems.clear( 'write', 'Writing works again, and the build is up to date.' );
		this.waiting.splice( 0 ).forEach( ( resolve ) => resolve() );
	}

	private check(): void {
		if ( this.pending.size ) {
			return this.flush();
		}
		if ( this.overwritten && fs.existsSync( this.overwritten ) ) {
			return;
		}
		if ( ! this.wasIncomplete && ! this.sampleDiffers() ) {
			return;
		}
		this.overwritten = this.findOverwritten();
		if ( this.overwritten ) {
			this.wasIncomplete = false;
			this.overwriteListeners.forEach( ( listener ) => listener() );
			return this.problems.report(
				'overwritten',
				`Another build, such as wp-scripts build, has overwritten ${ this.folderOf( this.overwritten ) }. ` +
					'Your next save puts development code back there, so stop the dev server before you deploy.'
			);
		}
		this.problems.clear( 'overwritten' );
		// The first check may have caught a production build between its cleaning and its writing.
		this.wasIncomplete = ! this.wasIncomplete;
		if ( ! this.wasIncomplete && this.rewrite( ( file ) => ! fs.existsSync( file ) ) ) {
			this.print(
				'[block-refresh] Files of the build were deleted, and have been written again.'
			);
		}
	}

	/** Looks at other files each time, so that a single deleted one is found in the end too. */
	private sampleDiffers(): boolean {
		if ( ! this.unsampled.length ) {
			this.unsampled = [ ...this.wanted.keys() ];
		}
		return this.unsampled
			.splice( 0, SAMPLE_SIZE )
			.filter( ( file ) => this.wanted.has( file ) && ! this.isOurs( file ) )
			.some( ( file ) => ! fs.existsSync( file ) || this.isOverwritten( file ) );
	}

	private isOverwritten( file: string ): boolean {
		const content = SCRIPT.test( file ) && ! this.isOurs( file ) && readIfPresent( file );
		return (
			!! content &&
			! content.equals( this.wanted.get( file )!.content ) &&
			! HOT_BUILD.test( content.toString() )
		);
	}

	private findOverwritten(): string | undefined {
		return [ ...this.wanted.keys() ].find( ( file ) => this.isOverwritten( file ) );
	}

	/** @return Whether there was any such file. */
	private rewrite( isNeeded: ( file: string ) => boolean ): boolean {
		const needed = [ ...this.wanted ].filter( ( [ file ] ) => isNeeded( file ) );
		needed.forEach( ( [ file, { content } ] ) => this.write( file, content ) );
		// A page may have fetched the site's state meanwhile, and found no blocks.
		const [ file ] =
			needed.find( ( [ it ] ) =>
				/(block\.json|(?<!\.asset|[\\/]opcache)\.php)$/.test( it )
			) ??
			needed[ 0 ] ??
			[];
		if ( file ) {
			this.log.add( { type: 'server', file: relativePath( this.root, file ) } );
		}
		return needed.length > 0;
	}

	private folderOf( file: string ): string {
		return `${ relativePath( this.root, path.dirname( file ) ).match( /^(\.\.\/)*[^/]*/ )![ 0 ] || '.' }/`;
	}
}
