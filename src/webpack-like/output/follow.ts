// Compares each build with the one before it, and tells open pages what hot updates do not carry.
import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { blockChanges, blockRenderedBy } from './block-changes';
import { fileOfAsset, shortHash } from '../target';
import { announce } from './changes';
import { markerOf } from './stylesheets';

export interface OutputFile {
	/** Kept only for the kinds of file that are compared. */
	content?: Buffer;
	/** For a copied file, its source, from the project's root. */
	source?: string;
	/** Whether that source is also a module, so that hot updates carry it. */
	isImported?: boolean;
}

/** By path from the build folder. */
export type Output = Map< string, OutputFile >;

type Listener = ( changedFiles: string[] ) => void | Promise< void >;

const listenersByCompiler = new WeakMap< Compiler, Listener[] >();

/** These run when a build is on disk, before pages are told. */
export function outputHooks( compiler: Compiler ): Listener[] {
	const listeners = listenersByCompiler.get( compiler ) ?? [];
	listenersByCompiler.set( compiler, listeners );
	return listeners;
}

/** The absolute paths of the PHP files that builds copy, which the PHP watcher leaves to them. */
export const copiedSources = new Set< string >();

export function followOutput( compiler: Compiler ): void {
	// Script modules have no hot updates.
	const compared = compiler.options.output.module
		? /\.(css|m?js)$/
		: /(\.css|(?<!\.asset)\.php|(^|\/)block\.json)$/;
	let before: Output | undefined;
	let changed: string[] = [];
	let removed: string[] = [];

	compiler.hooks.emit.tap( 'BlockRefresh', ( compilation ) => {
		const after = readOutput( compilation, compared );
		// What is on disk is what pages loaded before a restart.
		const previous = before ?? readFromDisk( compiler.outputPath, after );
		before = after;

		removed = [ ...previous.keys() ].filter( ( file ) => ! after.has( file ) );
		changed = [ ...after ]
			.filter(
				( [ file, { content } ] ) =>
					content && ! previous.get( file )?.content?.equals( content )
			)
			.map( ( [ file ] ) => file );

		for ( const file of changed ) {
			announceFile( compilation, file, after );
		}
		for ( const change of blockChanges( previous, after, changed ) ) {
			announce( compilation, change );
		}
	} );

	compiler.hooks.afterEmit.tapPromise( 'BlockRefresh', async () => {
		// The dev server cleans only its copy in memory, and WordPress would go on finding the block.
		for ( const file of removed ) {
			fs.rmSync( path.join( compiler.outputPath, file ), { force: true } );
		}
		for ( const listener of outputHooks( compiler ) ) {
			await listener( [ ...changed, ...removed ] );
		}
	} );
}

function readOutput( compilation: Compilation, compared: RegExp ): Output {
	const { context } = compilation.compiler;
	const imported = new Set< string >();
	for ( const module of compilation.modules ) {
		if (
			module.type === 'json' &&
			compilation.chunkGraph.getNumberOfModuleChunks( module ) > 0
		) {
			imported.add( module.nameForCondition() ?? '' );
		}
	}

	const output: Output = new Map();
	for ( const { name, source, info } of compilation.getAssets() ) {
		// Open pages may still ask for these after the next build.
		if ( info.hotModuleReplacement || ( info.immutable && ! name.includes( '?' ) ) ) {
			continue;
		}
		const file = fileOfAsset( name );
		if ( ! compared.test( file ) ) {
			output.set( file, {} );
			continue;
		}
		const sourcePath = info.sourceFilename && path.resolve( context, info.sourceFilename );
		if ( sourcePath ) {
			copiedSources.add( sourcePath );
		}
		output.set( file, {
			content: source.buffer(),
			source: info.sourceFilename,
			isImported: imported.has( sourcePath ?? '' ),
		} );
	}
	return output;
}

function readFromDisk( outputPath: string, expected: Output ): Output {
	const output: Output = new Map();
	for ( const [ file, details ] of expected ) {
		const onDisk = path.join( outputPath, file );
		if ( fs.existsSync( onDisk ) ) {
			output.set( file, {
				...details,
				content: details.content && fs.readFileSync( onDisk ),
			} );
		}
	}
	return output;
}

function announceFile( compilation: Compilation, file: string, output: Output ) {
	const { content = '', source = file } = output.get( file ) ?? {};
	if ( file.endsWith( '.css' ) ) {
		const marker = markerOf( compilation.compiler, file );
		announce( compilation, { type: 'style', file, version: shortHash( content ), marker } );
	} else if ( /\.m?js$/.test( file ) ) {
		const cause = 'is a script module, which cannot be swapped';
		announce( compilation, { type: 'reload', where: 'front-end', file, cause } );
	} else {
		announce( compilation, {
			type: 'server',
			file: source,
			block: blockRenderedBy( file, output ),
		} );
	}
}
