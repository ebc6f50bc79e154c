// Removes what earlier builds wrote for the pages that were open then: hot updates, and scripts and
// styles with a hash in their name. The build folder would otherwise grow with each save.
import fs from 'node:fs';
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { PageServer } from '../../../server';
import { withSlashes } from '../../../shared/paths';
import { updatesFolder } from '../compile/shared-runtime';
import type { Target } from '../target';
import { isLasting, writerOf } from './writer';

/** A page that is still loading has yet to say which build it has, so this many are kept for it. */
const SPARE_BUILDS = 10;
/** Images and fonts stay, as they do under wp-scripts, because saved content may point to them. */
const CODE = /\.(m?js|css|json)(\.map)?$/;

/** The hot updates in a folder and below it, by their path from `root`. */
function listUpdates( root: string, folder: string ): string[] {
	try {
		return fs
			.readdirSync( path.join( root, folder ), { recursive: true, encoding: 'utf8' } )
			.map( ( file ) => `${ folder }/${ withSlashes( file ) }` )
			.filter( ( file ) => CODE.test( file ) && file.includes( '.hot-update.' ) );
	} catch {
		return [];
	}
}

export function expireOldFiles(
	compiler: Compiler,
	pageServer: PageServer,
	target?: Target
): void {
	const onDisk = ( file: string ) => path.join( compiler.outputPath, file );
	const { buildFiles } = pageServer;

	/** The hashes of the builds so far, whose index is the build's number. */
	const hashes: Array< string | undefined > = [];
	/** For each file that expires, the number of the last build that had it. */
	const lastBuilds = new Map< string, number >();
	const current = new Set< string >();
	const sourceMaps = new Set< string >();

	/** A page needs the files of the build that it runs, and the updates of every later one. */
	function oldestInUse(): number {
		const inUse = pageServer.pages.hashes().map( ( hash ) => hashes.lastIndexOf( hash ) );
		return Math.min( ...inUse.filter( ( it ) => it >= 0 ) );
	}

	writerOf( compiler ).add(
		'remove old files',
		( { compilation, files, has, isFirst, previous } ) => {
			const build = hashes.push( compilation.hash ) - 1;
			// The last run has left the hot updates that a page had yet to apply.
			if ( isFirst && target ) {
				for ( const file of listUpdates( compiler.outputPath, updatesFolder( target ) ) ) {
					lastBuilds.set( file, build );
					if ( ! files.has( file ) ) {
						buildFiles.inherit( onDisk( file ), previous( file ) ?? '' );
					}
				}
			}
			for ( const [ file, { info } ] of files ) {
				if ( isLasting( info ) && CODE.test( file ) ) {
					lastBuilds.set( file, build );
					if ( ! info.hotModuleReplacement ) {
						current.add( file );
					}
				}
				if ( file.endsWith( '.map' ) ) {
					sourceMaps.add( file );
				}
			}
			current.forEach( ( file ) =>
				has( file ) ? lastBuilds.set( file, build ) : current.delete( file )
			);

			const oldest = Math.min( build - SPARE_BUILDS + 1, oldestInUse() );
			for ( const [ file, last ] of lastBuilds ) {
				if ( last < oldest ) {
					buildFiles.remove( onDisk( file ), compiler.outputPath );
					lastBuilds.delete( file );
					sourceMaps.delete( file );
				}
			}
		}
	);

	// With `--experimental-modules`, `wp-scripts build` does not clean the folder, so whatever stays
	// would be deployed.
	const removeNow = ( file: string ) =>
		buildFiles.removeNow( onDisk( file ), compiler.outputPath );
	buildFiles.onOverwritten( () => sourceMaps.forEach( removeNow ) );
	pageServer.onStop( () => {
		// A checkout can set off a build and a restart at once. A page that is behind goes on after that.
		const oldest = oldestInUse();
		const outdated = [ ...lastBuilds ]
			.filter( ( [ file, last ] ) => ! current.has( file ) && last <= oldest )
			.map( ( [ file ] ) => file );
		[ ...outdated, ...sourceMaps ].forEach( removeNow );
	} );
}
