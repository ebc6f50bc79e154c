// Passes the bundler's progress, and what each build has changed, to the page server's log.
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Compilation, Compiler, Module } from 'webpack';
import type { Change } from '../../../../runtime/shared/protocol';
import type { PageServer } from '../../../server';
import { readIfPresent } from '../../../server/disk';
import { debug, isDebugging, stopwatch } from '../../../shared/debug';
import { isInside, relativePath } from '../../../shared/paths';
import { stateOf } from '../../../shared/file-state';
import { writerOf } from './writer';

const MAX_ERROR_LENGTH = 2000;

type BuildError = Error & { module?: Pick< Module, 'nameForCondition' > | null };

const announcedByCompiler = new WeakMap< Compiler, Change[] >();

/** Tells open pages of a change, once a build is on disk. Without `--hot` it does nothing. */
export function announce( compilation: Compilation, change: Change ): void {
	announcedByCompiler.get( compilation.compiler )?.push( change );
}

const isFolder = ( file: string ) =>
	!! fs.statSync( file, { throwIfNoEntry: false } )?.isDirectory();

/** For a new file, the bundler names only the folder that it watches. */
function findNewFiles( { fileDependencies }: Compilation, folders: string[], since: number ) {
	return [ ...fileDependencies ].filter(
		( file ) =>
			folders.some( ( folder ) => isInside( folder, file ) ) &&
			! file.includes( 'node_modules' ) &&
			( stateOf( file )?.ctimeMs ?? 0 ) > since &&
			! isFolder( file )
	);
}

/** Opens and ends the log's saves as the bundler works, and names their files. */
function followSaves( compiler: Compiler, { log, project }: PageServer, build?: string ): void {
	const { invalid, watchRun, done, failed } = compiler.hooks;
	const name = ( files: string[] ) =>
		log.beginBuild(
			compiler,
			files.map( ( file ) => relativePath( project.root, file ) )
		);
	// The error may be in another file than the saved one, and a loader's message need not name it.
	const placeOf = ( { module }: BuildError ) => module?.nameForCondition?.();
	const describe = ( error: BuildError ) =>
		stripVTControlCharacters(
			[ placeOf( error ), error.message ].filter( Boolean ).join( '\n' )
		)
			.replaceAll( project.root + path.sep, '' )
			.replace( /\n[\s│]*at .*/g, '' )
			.slice( 0, MAX_ERROR_LENGTH );
	let folders: string[] = [];
	let [ previousStart, start ] = [ 0, 0 ];

	invalid.tap( 'BlockRefresh', () => log.beginBuild( compiler ) );
	watchRun.tap( 'BlockRefresh', ( { modifiedFiles = [], removedFiles = [] } ) => {
		const changed = [ ...modifiedFiles, ...removedFiles ];
		const files = changed.filter( ( file ) => ! isFolder( file ) );
		folders = files.length ? [] : changed;
		[ previousStart, start ] = [ start, Date.now() ];
		name( files );
	} );
	done.tap( 'BlockRefresh', ( { compilation } ) => {
		const [ error ] = compilation.errors;
		name( folders.length ? findNewFiles( compilation, folders, previousStart ) : [] );
		if ( build && ! error ) {
			log.addBuild( compilation.hash!, build );
		}
		log.endBuild( compiler, error && describe( error ) );
	} );
	failed.tap( 'BlockRefresh', ( error ) => log.endBuild( compiler, describe( error ) ) );
}

/** @param build The name by which pages say that they have loaded this compiler's files. */
export function publishChanges( compiler: Compiler, pageServer: PageServer, build?: string ): void {
	const { log } = pageServer;
	followSaves( compiler, pageServer, build );

	const announced: Change[] = [];
	announcedByCompiler.set( compiler, announced );
	writerOf( compiler ).add( 'tell pages', () => {
		for ( const change of announced.splice( 0 ) ) {
			const file = path.join( compiler.outputPath, change.file );
			log.add(
				change,
				change.type === 'style' ? { build, content: readIfPresent( file ) } : {}
			);
		}
	} );
	if ( isDebugging ) {
		logStages( compiler );
	}
}

function logStages( { hooks, webpack: { Compilation } }: Compiler ): void {
	const lap = stopwatch();
	const stages: string[] = [];
	const end = ( stage: string ) => void stages.push( `${ stage } ${ lap() }` );
	const last = { name: 'BlockRefresh', stage: 1000 };

	hooks.invalid.tap( last, () => void lap() );
	hooks.watchRun.tap( last, ( { modifiedFiles = [], removedFiles = [] } ) => {
		const files = [ ...modifiedFiles, ...removedFiles ].join( ', ' );
		debug( 'save', files ? `The bundler builds again for ${ files }.` : 'The bundler builds.' );
		end( 'waiting' );
	} );
	hooks.finishMake.tap( last, () => end( 'modules' ) );
	hooks.thisCompilation.tap( last, ( { hooks: { processAssets } } ) => {
		const endAt = ( stage: number, name: string ) =>
			processAssets.tap( { name: 'BlockRefresh', stage }, () => end( name ) );
		endAt( -10_000_000, 'chunks' );
		endAt( Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL + 10, 'hot update' );
		endAt( Compilation.PROCESS_ASSETS_STAGE_DEV_TOOLING - 1, 'plugins' );
		endAt( Compilation.PROCESS_ASSETS_STAGE_DEV_TOOLING + 1, 'source maps' );
	} );
	hooks.emit.tap( last, () => end( 'later plugins' ) );
	hooks.afterEmit.tap( last, () => end( 'writing' ) );
	hooks.done.tap( last, () =>
		debug( 'time', `The build: ${ stages.splice( 0 ).join( ', ' ) }.` )
	);
}
