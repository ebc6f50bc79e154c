// Watches every file of the project, and logs a change for each that no bundler looks after. Whether
// it matters is for each page to find out.
import fs from 'node:fs';
import path from 'node:path';
import type { Change, FileKind } from '../../../runtime/shared/protocol';
import { isGeneratedStylesheet, STYLESHEET_MARK } from '../../project/assets';
import type { Project } from '../../project';
import { debug } from '../../shared/debug';
import { shortHash } from '../../shared/file-state';
import { whenReplaced } from '../../shared/half-saved';
import { isInside } from '../../shared/paths';
import type { ChangeLog } from '../change-log';
import { hashCopies } from './copies';
import { describeChange, endsWithOurLine, nameOf, readIfSmall, THEME_FILE } from './describe';
import { LoopBreaker, PAUSE_MS } from './loops';
import { ownershipOf, type Bundler } from './ownership';
import { ThemeEdits } from './theme-edits';
import { FileTree, TICK_MS, type DiskChange } from './tree';

export type { Bundler };

interface Surroundings {
	bundler?: Bundler;
	/** Whether this server has written the file. */
	isOwn( file: string ): boolean;
	warn( line: string ): void;
}

const CODE = /\.([cm]?[jt]sx?|vue|svelte|(p?c|s[ac]|le)ss|styl)$/;
/** The bundler's watcher may be slower than this one, or busy with an earlier build. */
const BUNDLER_TURN_MS = 1000;
/**
 * One fetch of the page covers any number of files that only the server reads. So when many change
 * at once, as in a git checkout, only this many are named.
 */
const MAX_NAMED = 50;

const realPathOf = ( file: string ) => {
	try {
		return fs.realpathSync( file );
	} catch {
		return file;
	}
};

/** Theme files and assets each have a step of their own in the page. */
function withoutExcess( changes: Change[] ): Change[] {
	const isAlike = ( it: Change ) =>
		it.type === 'file' ? ! it.asset : ! THEME_FILE.test( it.file );
	const counts = { file: 0, server: 0 };
	return changes.filter(
		( it ) => ! isAlike( it ) || ++counts[ it.type as keyof typeof counts ] <= MAX_NAMED
	);
}

export class ProjectWatcher {
	private readonly loops: LoopBreaker;
	private readonly tree: FileTree;
	private readonly startedAt = Date.now();
	private readonly findOwner;
	private readonly themeEdits;
	private readonly bundler?: Bundler;
	/** New files that a build may be about to take in. */
	private readonly undecided = new Set< string >();
	/** By name. A source file that nothing uses has no change. */
	private readonly due = new Map< string, { kind: FileKind; change?: Change } >();
	/** Of each file, as pages were last told of it. */
	private readonly hashes = new Map< string, string | undefined >();
	private isClosed = false;

	constructor(
		private readonly project: Project,
		private readonly log: ChangeLog,
		{ bundler, isOwn, warn }: Surroundings
	) {
		this.bundler = bundler;
		this.themeEdits = new ThemeEdits( project );
		this.findOwner = ownershipOf( project, bundler, isOwn );
		this.loops = new LoopBreaker( ( subject, limit ) =>
			warn(
				`[block-refresh] ${ nameOf( subject, project ) } has changed over ${ limit } times in a row, as it would ` +
					`if the site wrote it on each request. Pages are not told of it until saves pause for ${ PAUSE_MS / 1000 } s. ` +
					"If the site does write it, ignore it or its folder, as with --watch '!storage'."
			)
		);
		const { watchedFolders, server } = project;
		debug( 'watch', `Watching every file in ${ watchedFolders.join( ', ' ) }.` );
		watchedFolders
			.filter( ( folder ) => ! fs.existsSync( folder ) )
			.forEach( ( folder ) =>
				warn( `[block-refresh] ${ folder } does not exist. It is watched once it does.` )
			);
		this.tree = new FileTree( watchedFolders, {
			pollInterval: server.pollInterval,
			onChanges: ( changes ) => changes.forEach( ( change ) => void this.handle( change ) ),
			onFallBack: ( { message } ) =>
				warn(
					`[block-refresh] The system refused to watch a folder (${ message }), so files are polled, ` +
						'which is slower. On Linux, raise fs.inotify.max_user_watches.'
				),
		} );
		void this.tree.whenIdle().then( () => {
			const copies = hashCopies( this.tree, project, this.startedAt - TICK_MS );
			copies.forEach( ( [ file, hash ] ) => this.hashes.set( file, hash ) );
			debug( 'watch', 'Every folder has been read.' );
		} );
	}

	/** What was saved between a time and the start of this server, for a page that has stayed open. */
	async changesBeforeStart( since: number ): Promise< Change[] > {
		if ( ! ( since < this.startedAt ) ) {
			return [];
		}
		await this.tree.whenIdle();
		await this.whenNotBuilding();
		const { files, folders } = this.tree.changedSince( since );
		const changes = files.flatMap( ( file ) => this.changeFor( file ) ?? [] );
		// A deleted file leaves no trace but the time of its folder.
		const folder = folders.findLast( ( it ) => ! this.isBundlers( it ) );
		if ( folder && ! changes.length ) {
			const name = nameOf( folder, this.project ) || path.basename( folder );
			return [ { type: 'file', file: `${ name }/` } ];
		}
		return withoutExcess( changes );
	}

	close(): void {
		this.isClosed = true;
		this.tree.close();
	}

	private async handle( found: DiskChange ): Promise< void > {
		const { file, kind } = found;
		if ( this.undecided.has( file ) || this.isLeftAlone( file ) ) {
			return;
		}
		await whenReplaced( [ file ] );
		// The same save may import the new file or name it in a `block.json`.
		if ( kind === 'added' && this.isSource( file ) ) {
			this.undecided.add( file );
			await new Promise( ( resolve ) => setTimeout( resolve, BUNDLER_TURN_MS ).unref() );
			await this.whenNotBuilding();
			this.undecided.delete( file );
		} else if ( CODE.test( file ) ) {
			await this.whenNotBuilding();
		}

		const change = this.isClosed ? undefined : this.changeFor( file );
		const kindOfFile = ! this.isClosed && this.isUnused( file ) ? 'unused' : 'plain';
		const name = nameOf( file, this.project );
		if ( ! change ) {
			return kindOfFile === 'unused' ? this.announce( name, kindOfFile ) : undefined;
		}
		// Each save gets a line, which would be the next save of a file that the output is sent to.
		if ( change.type === 'file' && ! change.asset && endsWithOurLine( file ) ) {
			return;
		}
		// A plugin may copy files after each build, and a request may write its cache again.
		const content = readIfSmall( file );
		const hash = content && shortHash( content );
		if ( hash && hash === this.hashes.get( file ) ) {
			debug( 'save', `${ file } has the content that it had.` );
		} else if ( this.loops.allows( found ) ) {
			this.hashes.set( file, hash );
			this.announce( name, kindOfFile, this.themeEdits.addTo( change, file ) );
		}
	}

	private isLeftAlone( file: string ): boolean {
		const why = this.findOwner( file );
		if ( why ) {
			debug( 'save', `${ file } ${ why }.` );
		}
		return !! why;
	}

	private isSource( file: string ): boolean {
		return !! this.bundler && isInside( this.project.sourceFolder, file );
	}

	private isCompiled( file: string ): boolean {
		return [ file, realPathOf( file ) ].some( ( it ) => this.bundler?.compiles( it ) );
	}

	private isUnused( file: string ): boolean {
		const isCode = this.isSource( file ) && CODE.test( file ) && fs.existsSync( file );
		return isCode && ! this.isCompiled( file ) && ! this.findOwner( file );
	}

	/** The bundler finds out by itself what has come and gone in its source and output folders. */
	private isBundlers( folder: string ): boolean {
		const isOutput = this.project.builds.some( ( it ) => isInside( it.outputFolder, folder ) );
		return isOutput || this.isSource( folder );
	}

	/** Call it between builds, for a script or a stylesheet. */
	private changeFor( file: string ): Change | undefined {
		if ( this.isLeftAlone( file ) ) {
			return undefined;
		}
		// Pages that enqueue it get the bundler's copy, and that copy's updates.
		if ( isGeneratedStylesheet( file ) ) {
			return {
				...describeChange( file, this.project ),
				type: 'file',
				marker: STYLESHEET_MARK,
			};
		}
		if ( ! CODE.test( file ) ) {
			return describeChange( file, this.project );
		}
		const isCompiled = this.isCompiled( file );
		const isCss = file.endsWith( '.css' );
		if ( ! this.isSource( file ) ) {
			// A theme may import its style.css into the editor's styles, and enqueue it too.
			return isCompiled && ! isCss ? undefined : describeChange( file, this.project );
		}
		if ( isCompiled || ! fs.existsSync( file ) ) {
			return undefined;
		}
		// WordPress may serve or inline a source file that nothing imports, if it needs no compiling.
		const change = describeChange( file, this.project );
		return change.type === 'file' && change.asset ? change : undefined;
	}

	private async whenNotBuilding(): Promise< void > {
		while ( this.log.isBuilding ) {
			await new Promise( ( resolve ) => this.log.once( 'settled', resolve ) );
		}
	}

	/** Files that are saved together are logged as one save. */
	private announce( name: string, kind: FileKind, change?: Change ): void {
		if ( ! this.due.size ) {
			setImmediate( () => this.flush() );
		}
		this.due.set( name, { kind, change } );
	}

	private flush(): void {
		const due = this.isClosed ? [] : [ ...this.due ];
		this.due.clear();
		for ( const [ name, { kind, change } ] of due ) {
			// The build has written a file that has a marker, and the save of its source has had a line.
			const isGenerated = change?.type === 'file' && change.marker;
			this.log.beginBuild( this, isGenerated ? [] : [ name ], kind );
		}
		const changes = due.flatMap( ( [ , { change } ] ) => change ?? [] );
		withoutExcess( changes ).forEach( ( change ) => this.log.add( change ) );
		this.log.endBuild( this );
	}
}
