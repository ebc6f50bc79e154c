// Puts each build on disk, where WordPress serves it from. The bundler writes to the dev server's
// memory, so that we can add to a file, and leave alone one that has not changed.
import type fs from 'node:fs';
import path from 'node:path';
import type { AssetEmittedInfo, AssetInfo, Compilation, Compiler } from 'webpack';
import type { PageServer } from '../../../server';
import { readIfPresent } from '../../../server/disk';
import { debug, stopwatch } from '../../../shared/debug';
import { relativePath } from '../../../shared/paths';
import { fileOfAsset, isRspack } from '../target';

/** All that is done with each build, in order. */
const STEPS = [
	// Later steps compare with the disk, which must hold our last build.
	'restore the build folder',
	'bring back the runtime',

	// It needs the files as the bundler made them.
	'check what plugins do to scripts',

	// These may change the batch's files.
	'keep the PHP that blocks name',
	'add the runtime loader',
	'add the client to blocks',
	'mark stylesheets',
	// It compares the scripts with those on disk, so they must have their final text by now.
	'make a missing hot update',

	'write',

	// A page may ask the site for anything as soon as it is told, so the disk must be complete first.
	'write the blocks manifest',
	'find changes',
	'tell pages',

	'remove old files',
	'list the files for the next run',
] as const;

/** One build on its way to the disk. Files go by their path from the build folder. */
export interface Batch {
	compilation: Compilation;
	isFirst: boolean;
	/** What the bundler emitted, which is everything at first, and then about what changed. */
	files: Map< string, { content: Buffer; info: AssetInfo } >;
	/** Files of the last build that this one lacks. */
	removed: string[];
	/** Whether it has the very files that the last build had. */
	hasSameFiles: boolean;
	/** Whether the build has this file, emitted this time or earlier. */
	has( file: string ): boolean;
	/** What a file held before this build. */
	previous( file: string ): Buffer | undefined;
}

type Step = ( batch: Batch ) => void | Promise< void >;

interface Writer {
	add( name: ( typeof STEPS )[ number ], step: Step ): void;
	/** The files of the build, less those that are never removed. */
	known: Set< string >;
	/** Files that the running build does not make again, because they would be the same. */
	retained: Iterable< string >[];
}

const writers = new WeakMap< Compiler, Writer >();

/** The compiler's writer, which starts to work when it is first asked for. */
export function writerOf( compiler: Compiler ): Writer {
	const writer = writers.get( compiler ) ?? createWriter( compiler );
	writers.set( compiler, writer );
	return writer;
}

/** Open pages may still ask for these after the next build. */
export const isLasting = ( info: AssetInfo ): boolean =>
	!! info.hotModuleReplacement || !! info.immutable;

function createWriter( compiler: Compiler ): Writer {
	const steps = new Map< string, Step[] >( STEPS.map( ( name ) => [ name, [] ] ) );
	const writer: Writer = {
		add: ( name, step ) => void steps.get( name )!.push( step ),
		known: new Set(),
		retained: [],
	};
	let files: Batch[ 'files' ] = new Map();
	let isFirst = true;
	// The same few thousand names come up in every build.
	const fileByName = new Map< string, string >();
	const fileOf = ( name: string ) =>
		fileByName.get( name ) ?? fileByName.set( name, fileOfAsset( name ) ).get( name )!;

	compiler.hooks.watchRun.tap( 'BlockRefresh', () => void ( writer.retained = [] ) );

	compiler.hooks.assetEmitted.tap( 'BlockRefresh', ( name, emitted ) => {
		const { targetPath, compilation } = emitted;
		const { info: given = {} } = compilation.getAsset( name ) ?? {};
		// The source map of a hot update belongs to it, which the bundlers do not note.
		const info = /\.hot-update\.js\.map$/.test( name )
			? { ...given, hotModuleReplacement: true }
			: given;
		const file = fileOf( relativePath( compiler.outputPath, targetPath ) );
		// A hash in the query does not make the name on disk unique.
		files.set( file, {
			content: contentOf( emitted, file ),
			info: name.includes( '?' ) ? { ...info, immutable: false } : info,
		} );
	} );

	// The project's plugins expect the files on disk by the time that they hear of this hook.
	compiler.hooks.afterEmit.tapPromise(
		{ name: 'BlockRefresh', stage: -1000 },
		async ( compilation ) => {
			const { known } = writer;
			const present = new Set( Object.keys( compilation.assets ).map( fileOf ) );
			for ( const names of writer.retained ) {
				for ( const name of names ) {
					present.add( fileOf( name ) );
				}
			}
			const removed = [ ...known ].filter( ( file ) => ! present.has( file ) );
			const sizeBefore = known.size;
			files.forEach( ( { info }, file ) => isLasting( info ) || known.add( file ) );
			const hasSameFiles = ! removed.length && known.size === sizeBefore;
			removed.forEach( ( file ) => known.delete( file ) );

			const previous = reader( compiler.outputPath );
			const has = ( file: string ) => present.has( file );
			const batch = { compilation, isFirst, files, removed, hasSameFiles, has, previous };
			files = new Map();
			isFirst = false;

			const lap = stopwatch();
			const times = [];
			for ( const [ name, some ] of steps ) {
				for ( const step of some ) {
					try {
						await step( batch );
					} catch ( error ) {
						// The bundler would stop watching, with the process still running.
						console.error( `[block-refresh] Could not ${ name }: ${ error }` );
					}
					times.push( `${ name } ${ lap() }` );
				}
			}
			debug( 'time', `Writing ${ batch.files.size } files: ${ times.join( ', ' ) }.` );
		}
	);
	return writer;
}

/** Asked for an asset's content, Rspack copies its source map too. Its output has the same bytes. */
function contentOf( emitted: AssetEmittedInfo, file: string ): Buffer {
	const { compiler } = emitted.compilation;
	const output = compiler.outputFileSystem as Partial< typeof fs > | null;
	const place = path.join( compiler.outputPath, file );
	return isRspack( compiler ) && output?.existsSync?.( place )
		? output.readFileSync!( place )
		: emitted.content;
}

function reader( folder: string ): Batch[ 'previous' ] {
	const contents = new Map< string, Buffer | undefined >();
	return ( file ) => {
		if ( ! contents.has( file ) ) {
			contents.set( file, readIfPresent( path.join( folder, file ) ) );
		}
		return contents.get( file );
	};
}

/**
 * The dev server lets a config with `devServer: false` write to the disk itself, behind the writer's back.
 *
 * @param served Returns the compiler that carries the dev server.
 */
export function emitToMemory( compiler: Compiler, served: () => Compiler | undefined ): void {
	compiler.hooks.watchRun.tap( 'BlockRefresh', () => {
		compiler.outputFileSystem = ( served() ?? compiler ).outputFileSystem;
	} );
}

export function writeToDisk( compiler: Compiler, { buildFiles }: PageServer ): void {
	const onDisk = ( file: string ) => path.join( compiler.outputPath, file );
	const writer = writerOf( compiler );

	writer.add( 'restore the build folder', () => buildFiles.makeWhole() );
	writer.add( 'write', ( { files, removed, previous } ) => {
		// WordPress would go on finding a deleted block. Removing comes first because on macOS and
		// Windows, a file whose name has changed only in case is still the same file.
		removed.forEach( ( file ) => buildFiles.remove( onDisk( file ), compiler.outputPath ) );
		for ( const [ file, { content } ] of files ) {
			buildFiles.write( onDisk( file ), content, {
				isOnDisk: previous( file )?.equals( content ),
			} );
		}
		// Pages would ask for files that are not there. Saves that come in meanwhile get the next build.
		return buildFiles.whenWritten();
	} );
}
