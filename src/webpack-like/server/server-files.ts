import fs from 'node:fs';
import path from 'node:path';
import { watch } from 'chokidar';
import { whenWritten } from '../../shared/half-saved';
import { isInside, isServerFile, relativePath } from '../../shared/paths';
import { sourceFolder } from '../../wp-scripts';
import type { Target } from '../target';
import type { ChangeLog } from '../output/changes';

const IGNORED_FOLDER = /(^|\/)(\.[^/]+|node_modules|vendor)(\/|$)/;
// The watcher may report one save twice, and an editor may save several files at once.
const SETTLE_MS = 50;
// The bundler's watcher may be slower than this one, or busy with an earlier build.
const BUNDLER_TURN_MS = 1000;

/** Whether a file lies in the build of another of the project's dev servers, which reports it. */
function isBuilt( file: string, root: string ): boolean {
	const folder = path.dirname( file );
	if ( folder === root || ! isInside( root, folder ) ) {
		return false;
	}
	const hasRuntime = ( name: string ) =>
		name.startsWith( 'block-refresh' ) &&
		fs.existsSync( path.join( folder, name, 'runtime.js' ) );
	return (
		( fs.existsSync( folder ) && fs.readdirSync( folder ).some( hasRuntime ) ) ||
		isBuilt( folder, root )
	);
}

/** Watches the project's PHP and block theme files, which WordPress reads in place. */
export function watchServerFiles( targets: Target[], log: ChangeLog ) {
	const [ { root } ] = targets;
	const outputs = targets
		.map( ( { outputPath } ) => outputPath )
		.filter( ( folder ) => folder !== root );
	const changed = new Set< string >();
	let timer: NodeJS.Timeout | undefined;

	const flush = () => {
		changed.forEach( ( file ) => log.add( { type: 'server', file } ) );
		changed.clear();
	};

	/** New files of the source folder, which a build may be about to copy. */
	const undecided = new Set< string >();

	// The build reports a file that it copies, once the copy is there.
	function report( file: string ) {
		if ( ! targets.some( ( { copiedSources } ) => copiedSources.has( file ) ) ) {
			void whenWritten( [ file ] ).then( () => {
				changed.add( relativePath( root, file ) );
				clearTimeout( timer );
				timer = setTimeout( flush, SETTLE_MS );
			} );
		}
	}

	/** The same save may name a new file in a `block.json`. Pages would reload for each report. */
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

	return watch( root, {
		ignoreInitial: true,
		ignorePermissionErrors: true,
		followSymlinks: false,
		ignored: ( file, stats ) => {
			const relative = relativePath( root, file );
			return (
				IGNORED_FOLDER.test( relative ) ||
				outputs.includes( path.resolve( file ) ) ||
				( !! stats?.isFile() && ! isServerFile( relative ) )
			);
		},
	} )
		.on( 'all', ( event, name ) => {
			const file = path.resolve( name );
			if ( ! isServerFile( relativePath( root, file ) ) || isBuilt( file, root ) ) {
				return;
			}
			if ( event === 'add' && isInside( path.resolve( root, sourceFolder() ), file ) ) {
				reportAfterBuild( file );
			} else if ( ! undecided.has( file ) ) {
				report( file );
			}
		} )
		.on( 'error', ( error ) =>
			console.warn( `[block-refresh] Cannot watch PHP files: ${ error }` )
		);
}
