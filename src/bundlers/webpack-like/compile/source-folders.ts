// A watcher can miss changes, above all when a checkout removes a folder and makes it again. So
// between builds the source folders are compared with what the last build was made from.
import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { debug } from '../../../shared/debug';
import { stateOf } from '../../../shared/file-state';
import { createRebuilder } from './rebuild';

/** The first look waits until the page has its update. */
const FIRST_LOOK_MS = 200;
const LOOK_EVERY_MS = 2000;
/** In a large project the looks are further apart, so that they take at most this share of the time. */
const SHARE_OF_TIME = 0.01;
/** A change that is only just made is the watcher's to report. */
const WATCHER_TURN_MS = 100;

/** Every path in the folders, or nothing if they hold packages, which are too many to list. */
function list( folders: string[] ): string[] | undefined {
	const pending = [ ...folders ];
	const paths = [];
	const linked = new Set< string >();
	/** Each link is followed once, since one may lead in a circle. */
	const isNewLinkedFolder = ( link: string ) => {
		try {
			const real = fs.realpathSync( link );
			return fs.statSync( real ).isDirectory() && ! linked.has( real ) && linked.add( real );
		} catch {
			// It leads nowhere.
			return false;
		}
	};
	for ( const folder of pending ) {
		let entries: fs.Dirent[] = [];
		try {
			entries = fs.readdirSync( folder, { withFileTypes: true } );
		} catch {
			// A folder that is not there holds nothing, and may come back.
		}
		for ( const entry of entries ) {
			if ( entry.name === 'node_modules' ) {
				return undefined;
			}
			const file = folder + path.sep + entry.name;
			paths.push( file );
			if ( entry.isDirectory() || ( entry.isSymbolicLink() && isNewLinkedFolder( file ) ) ) {
				pending.push( file );
			}
		}
	}
	return paths;
}

export class SourceFolders {
	readonly folders: string[];
	/** What the folders held when a build last searched them. */
	private paths?: string[];
	/** When each file had last changed, as of the previous look. */
	private changeTimes = new Map< string, number | undefined >();
	/** When a build last began that had been told of each file. */
	private builtAt = new Map< string, number >();
	private timer?: NodeJS.Timeout;

	constructor( folders: string[] ) {
		this.folders = [ ...new Set( folders ) ];
	}

	/** Whether no file is known to have come or gone since a build last searched the folders. */
	get isListed(): boolean {
		return this.paths !== undefined;
	}

	/** Whether the last search came upon this file. */
	has( file: string ): boolean {
		return this.isListed && this.builtAt.has( file );
	}

	/** Whether the folders hold the very files that the last search came upon. */
	isUnchanged(): boolean {
		return this.isListed && list( this.folders )?.join() === this.paths!.join();
	}

	/** Call it when a build is about to search the folders. */
	noteSearch(): void {
		this.paths = list( this.folders );
		// A file that is new to the build is read now, without any word from the watcher.
		const now = Date.now();
		this.builtAt = new Map(
			this.paths?.map( ( it ) => [ it, this.builtAt.get( it ) ?? now ] )
		);
	}

	apply( compiler: Compiler ): void {
		const { invalid, watchRun, done, watchClose } = compiler.hooks;
		const stopLooking = () => clearTimeout( this.timer );
		invalid.tap( 'BlockRefresh', stopLooking );
		watchClose.tap( 'BlockRefresh', stopLooking );

		watchRun.tap( { name: 'BlockRefresh', stage: -20 }, () => {
			stopLooking();
			compiler.modifiedFiles?.forEach( ( file ) => this.builtAt.set( file, Date.now() ) );
		} );

		const rebuild = createRebuilder( compiler );
		const buildAgain = ( missed: string[] ) => {
			debug( 'watch', `The bundler's watcher has not reported ${ missed.join( ', ' ) }.` );
			this.paths = undefined;
			missed.forEach( ( file ) => this.changeTimes.set( file, stateOf( file )?.ctimeMs ) );
			rebuild( missed );
		};

		done.tap( 'BlockRefresh', ( { compilation } ) => {
			const look = ( isThorough: boolean ) => {
				const began = performance.now();
				const missed = this.findMissed( isThorough ? compilation : undefined );
				const pause = Math.max(
					LOOK_EVERY_MS,
					( performance.now() - began ) / SHARE_OF_TIME
				);
				this.timer = missed.length
					? setTimeout( () => buildAgain( missed ), WATCHER_TURN_MS ).unref()
					: setTimeout( look, pause, true ).unref();
			};
			stopLooking();
			if ( this.folders.length ) {
				this.timer = setTimeout( look, FIRST_LOOK_MS, ! this.changeTimes.size ).unref();
			}
		} );
	}

	/** @param compilation If given, the files that it was built from are checked for edits too. */
	private findMissed( compilation?: Compilation ): string[] {
		const now = this.paths && list( this.folders );
		if ( ! now ) {
			return [];
		}
		if ( now.join() !== this.paths!.join() ) {
			const [ before, after ] = [ new Set( this.paths ), new Set( now ) ];
			return [ ...before, ...after ].filter( ( it ) => before.has( it ) !== after.has( it ) );
		}
		if ( ! compilation ) {
			return [];
		}
		const previous = this.changeTimes;
		this.changeTimes = new Map( now.map( ( file ) => [ file, stateOf( file )?.ctimeMs ] ) );
		// Each change is acted on once, so a disk whose clock is ahead costs one build and no loop.
		const missed = now.filter( ( file ) => {
			const time = this.changeTimes.get( file ) ?? 0;
			return (
				previous.get( file ) !== time &&
				Math.floor( time ) > ( this.builtAt.get( file ) ?? 0 ) &&
				compilation.fileDependencies.has( file )
			);
		} );
		// A build for another file may come before the one for these, and the next look must find them again.
		missed.forEach( ( file ) => this.changeTimes.delete( file ) );
		return missed;
	}
}
