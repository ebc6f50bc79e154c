// Watches the files that WordPress reads in place, such as PHP and a block theme's templates.
import fs from 'node:fs';
import path from 'node:path';
import { watch } from 'chokidar';
import type { Project } from '../project';
import { isBlockJson } from '../shared/block-json';
import { debug } from '../shared/debug';
import { whenWritten } from '../shared/half-saved';
import { isInside, relativePath } from '../shared/paths';
import type { ChangeLog } from './change-log';

/** The files that a bundler copies into its output. It reports those itself, once the copy is there. */
export interface Copies {
	/** Where it looks for them. */
	folder: string;
	/** The absolute paths of those that it has copied. */
	sources: ReadonlySet< string >;
}

export interface Watcher {
	/** Resolves when a save can no longer be missed. */
	ready: Promise< void >;
	close(): void;
}

const SERVER_FILE =
	/(?<!\.asset)\.php$|^theme\.json$|^(templates|parts)\/.*\.html$|^styles\/.*\.json$/;
const IGNORED_FOLDER = /(^|\/)(\.[^/]+|node_modules|vendor)(\/|$)/;
/** The watcher may report one save twice, and an editor may save several files at once. */
const SETTLE_MS = 50;
/** The bundler's watcher may be slower than this one, or busy with an earlier build. */
const BUNDLER_TURN_MS = 1000;

/** Pages know a theme's files by their path from the theme's folder. */
function nameOf( file: string, { root, themes, watchedFolders }: Project ): string {
	const [ folder = root ] = [ ...themes, ...watchedFolders ]
		.filter( ( each ) => isInside( each, file ) )
		.sort( ( a, b ) => b.length - a.length );
	return relativePath( folder, file );
}

/** Whether a file lies in the build of another of the project's dev servers, which reports it. */
function isBuilt( file: string, root: string ): boolean {
	const folder = path.dirname( file );
	if ( folder === root || ! isInside( root, folder ) ) {
		return false;
	}
	const hasRuntime = ( name: string ) =>
		name.startsWith( 'block-refresh' ) &&
		fs.existsSync( path.join( folder, name, 'runtime.js' ) );
	try {
		return fs.readdirSync( folder ).some( hasRuntime ) || isBuilt( folder, root );
	} catch {
		// The folder has gone with the file.
		return isBuilt( folder, root );
	}
}

export function watchServerFiles(
	project: Project,
	log: ChangeLog,
	{ copies, warn }: { copies?: Copies; warn( line: string ): void }
): Watcher {
	const { root, builds, watchedFolders, server } = project;
	const outputs = builds
		.map( ( { outputFolder } ) => outputFolder )
		.filter( ( folder ) => ! watchedFolders.includes( folder ) );
	const mayBeCopied = ( file: string ) => !! copies && isInside( copies.folder, file );
	const isServerFile = ( file: string ) =>
		SERVER_FILE.test( nameOf( file, project ) ) ||
		( isBlockJson( file ) && ! mayBeCopied( file ) );

	const changed = new Set< string >();
	let timer: NodeJS.Timeout | undefined;
	const flush = () => {
		changed.forEach( ( file ) => log.add( { type: 'server', file } ) );
		changed.clear();
	};

	function report( file: string ) {
		if ( copies?.sources.has( file ) ) {
			return debug( 'save', `${ file } is left to the bundler, which copies it.` );
		}
		void whenWritten( [ file ] ).then( () => {
			changed.add( nameOf( file, project ) );
			clearTimeout( timer );
			timer = setTimeout( flush, SETTLE_MS );
		} );
	}

	/** New files that a build may be about to copy. */
	const undecided = new Set< string >();

	/** The same save may name the new file in a `block.json`, and pages would reload for each report. */
	function reportAfterBuild( file: string ) {
		undecided.add( file );
		setTimeout( () => {
			if ( log.isBuilding ) {
				log.once( 'settled', () => reportAfterBuild( file ) );
			} else if ( undecided.delete( file ) ) {
				report( file );
			}
		}, BUNDLER_TURN_MS ).unref();
	}

	const watcher = watch( [ ...watchedFolders ], {
		ignoreInitial: true,
		ignorePermissionErrors: true,
		followSymlinks: false,
		...( server.pollInterval && { usePolling: true, interval: server.pollInterval } ),
		ignored: ( name, stats ) => {
			const file = path.resolve( name );
			return (
				IGNORED_FOLDER.test( nameOf( file, project ) ) ||
				outputs.includes( file ) ||
				( !! stats?.isFile() && ! isServerFile( file ) )
			);
		},
	} )
		.on( 'all', ( event, name ) => {
			const file = path.resolve( name );
			if ( ! isServerFile( file ) || isBuilt( file, root ) ) {
				return;
			}
			if ( event === 'add' && mayBeCopied( file ) ) {
				reportAfterBuild( file );
			} else if ( ! undecided.has( file ) ) {
				report( file );
			}
		} )
		.on( 'error', ( error ) => warn( `[block-refresh] Cannot watch PHP files: ${ error }` ) );

	debug(
		'watch',
		`Watching PHP and theme files in ${ watchedFolders.join( ', ' ) }, ` +
			`except ${ [ ...outputs, 'node_modules', 'vendor', 'dot folders' ].join( ', ' ) }.`
	);
	return {
		ready: new Promise( ( resolve ) => watcher.once( 'ready', resolve ) ),
		close() {
			clearTimeout( timer );
			void watcher.close();
		},
	};
}
