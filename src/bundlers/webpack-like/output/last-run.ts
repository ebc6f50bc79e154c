// What one run of the dev server leaves for the next.
import fs from 'node:fs';
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { PageServer } from '../../../server';
import { cacheFolder } from '../../../shared/packages';
import { isRspack, type Target } from '../target';
import { writerOf } from './writer';

/** A value that outlasts the process. */
export function store< T >( target: Pick< Target, 'root' | 'id' >, name: string ) {
	const file = path.join( cacheFolder( target.root ), `${ target.id }.${ name }.json` );
	return {
		read(): T | undefined {
			try {
				return JSON.parse( fs.readFileSync( file, 'utf8' ) );
			} catch {
				return undefined;
			}
		},
		write( value: T ) {
			try {
				fs.mkdirSync( path.dirname( file ), { recursive: true } );
				fs.writeFileSync( file, JSON.stringify( value ) );
			} catch {
				// With a read-only `node_modules`, each run starts as the first one did.
			}
		},
	};
}

/**
 * Removes the files of blocks that have been deleted since the last run.
 *
 * @param isCleaned The project's config empties the folder in each build. What now has the name of a file
 * of the last run is then a production build's version of it, and goes too.
 */
export function cleanUpAfterLastRun(
	compiler: Compiler,
	target: Target,
	pageServer: PageServer,
	isCleaned: boolean
): void {
	const { buildFiles } = pageServer;
	const onDisk = ( file: string ) => path.join( target.outputPath, file );
	const list = store< Array< [ file: string, hash: string ] > >( target, 'written' );
	const writer = writerOf( compiler );
	for ( const [ file, hash ] of list.read() ?? [] ) {
		writer.known.add( file );
		buildFiles.inherit( onDisk( file ), hash );
	}
	writer.add( 'restore the build folder', ( { isFirst, removed, previous } ) => {
		for ( const file of isFirst && isCleaned ? removed : [] ) {
			buildFiles.inherit( onDisk( file ), previous( file ) ?? '' );
		}
	} );

	const save = () =>
		list.write(
			[ ...writer.known ].map( ( file ) => [
				file,
				buildFiles.hashOf( onDisk( file ) ) ?? '',
			] )
		);
	// The run may end with no time to stop.
	writer.add( 'list the files for the next run', ( { isFirst, hasSameFiles } ) => {
		if ( isFirst || ! hasSameFiles ) {
			save();
		}
	} );
	pageServer.onStop( save );
}

/**
 * Keeps webpack's records between runs, so that the first build after a restart is a hot update
 * for the pages still open. `recordsPath` would do it in the dev server's memory, not on disk.
 */
export function keepRecords( compiler: Compiler, target: Target ): void {
	if ( isRspack( compiler ) ) {
		return;
	}
	const records = store< Compiler[ 'records' ] >( target, 'records' );
	compiler.hooks.readRecords.tap( 'BlockRefresh', () => {
		compiler.records = records.read() ?? compiler.records;
	} );
	let unsaved: Compiler[ 'records' ] | undefined;
	function save() {
		if ( unsaved ) {
			records.write( unsaved );
		}
		unsaved = undefined;
	}
	// Pages hear of the build first. A dev server that was waiting to stop exits before the next turn.
	compiler.hooks.afterDone.tap( 'BlockRefresh', () => {
		unsaved = compiler.records;
		setImmediate( save );
	} );
	compiler.hooks.shutdown.tap( 'BlockRefresh', save );
}
