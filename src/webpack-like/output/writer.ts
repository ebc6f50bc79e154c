// Puts each build on disk, where WordPress serves it from. The bundler writes to the dev server's
// memory, so that we can add to a file, and leave alone one that has not changed.
import fs from 'node:fs';
import path from 'node:path';
import type { AssetInfo, Compilation, Compiler } from 'webpack';
import { relativePath } from '../../shared/paths';
import { fileOfAsset } from '../target';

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
	/** What a file held before this build. */
	previous( file: string ): Buffer | undefined;
}

type Step = ( batch: Batch ) => void | Promise< void >;

interface Writer {
	/** These may change the batch's files. */
	beforeWrite: Step[];
	/** These run before pages are told. */
	afterWrite: Step[];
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
	const writer: Writer = { beforeWrite: [], afterWrite: [], known: new Set(), retained: [] };
	let files: Batch[ 'files' ] = new Map();
	let isFirst = true;
	// The same few thousand names come up in every build.
	const fileByName = new Map< string, string >();
	const fileOf = ( name: string ) =>
		fileByName.get( name ) ?? fileByName.set( name, fileOfAsset( name ) ).get( name )!;

	compiler.hooks.watchRun.tap( 'BlockRefresh', () => void ( writer.retained = [] ) );

	compiler.hooks.assetEmitted.tap(
		'BlockRefresh',
		( name, { content, targetPath, compilation } ) => {
			const { info = {} } = compilation.getAsset( name ) ?? {};
			const file = relativePath( compiler.outputPath, targetPath );
			// A hash in the query does not make the name on disk unique.
			files.set( file, {
				content,
				info: name.includes( '?' ) ? { ...info, immutable: false } : info,
			} );
		}
	);

	compiler.hooks.afterEmit.tapPromise( 'BlockRefresh', async ( compilation ) => {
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
		const batch = { compilation, isFirst, files, removed, hasSameFiles, previous };
		files = new Map();
		isFirst = false;

		for ( const step of [ ...writer.beforeWrite, write, ...writer.afterWrite ] ) {
			await step( batch );
		}
	} );
	return writer;
}

function reader( folder: string ): Batch[ 'previous' ] {
	const contents = new Map< string, Buffer | undefined >();
	return ( file ) => {
		if ( ! contents.has( file ) ) {
			const onDisk = path.join( folder, file );
			contents.set( file, fs.existsSync( onDisk ) ? fs.readFileSync( onDisk ) : undefined );
		}
		return contents.get( file );
	};
}

function write( { compilation, files, removed, previous }: Batch ): void {
	const { outputPath } = compilation.compiler;
	for ( const [ file, { content } ] of files ) {
		const old = previous( file );
		if ( ! old ) {
			fs.mkdirSync( path.dirname( path.join( outputPath, file ) ), { recursive: true } );
		}
		if ( ! old?.equals( content ) ) {
			fs.writeFileSync( path.join( outputPath, file ), content );
		}
	}
	// WordPress would go on finding a deleted block.
	for ( const file of removed ) {
		fs.rmSync( path.join( outputPath, file ), { force: true } );
	}
}
