// Compares each build with the one before it, and tells open pages what hot updates do not carry.
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { isBlockJson } from '../../shared/block-json';
import { withSlashes } from '../../shared/paths';
import { blockChanges, blockRenderedBy, type Output } from './block-changes';
import { shortHash } from '../target';
import { announce } from './changes';
import { markerOf } from './stylesheets';
import { isLasting, writerOf, type Batch } from './writer';

/** @param copiedSources Gets the absolute path of each file that the build copies. */
export function followOutput( compiler: Compiler, copiedSources?: Set< string > ): void {
	// Script modules have no hot updates.
	const compared = compiler.options.output.module
		? /\.(css|m?js)$/
		: /(\.css|(?<!\.asset)\.php|(^|\/)block\.json)$/;
	let before: Output = new Map();

	writerOf( compiler ).afterWrite.push( ( batch ) => {
		const { compilation, files } = batch;
		const after = readOutput( batch, before, compared );
		// What was on disk is what pages loaded before a restart.
		const previous = batch.isFirst ? readFromDisk( batch, after ) : before;
		before = after;

		const changed = [ ...files.keys() ].filter( ( file ) => {
			const { content, source } = after.get( file ) ?? {};
			if ( source ) {
				copiedSources?.add( path.resolve( compiler.context, source ) );
			}
			return content && ! previous.get( file )?.content?.equals( content );
		} );
		for ( const file of changed ) {
			announceFile( compilation, file, after );
		}
		for ( const change of blockChanges( previous, after, changed ) ) {
			announce( compilation, change );
		}
	} );
}

function readOutput( { compilation, files, removed }: Batch, before: Output, compared: RegExp ) {
	const output: Output = new Map( before );
	removed.forEach( ( file ) => output.delete( file ) );
	let imported: string[] | undefined;

	for ( const [ file, { content, info } ] of files ) {
		if ( isLasting( info ) ) {
			continue;
		}
		const source = info.sourceFilename;
		// Rspack's copy plugin names a source from the folder that it copies, or not at all.
		const ending = `/${ withSlashes( source ?? file ).replace( /^(\.\.\/)+/, '' ) }`;
		const isImported =
			isBlockJson( file ) &&
			( imported ??= importedJson( compilation ) ).some( ( it ) => it.endsWith( ending ) );
		output.set( file, compared.test( file ) ? { content, source, isImported } : {} );
	}
	return output;
}

function importedJson( { modules, chunkGraph }: Compilation ): string[] {
	return [ ...modules ]
		.filter( ( it ) => it.type === 'json' && chunkGraph.getModuleChunks( it ).length > 0 )
		.map( ( it ) => withSlashes( it.nameForCondition() ?? '' ) );
}

function readFromDisk( { previous }: Batch, expected: Output ): Output {
	const output: Output = new Map();
	for ( const [ file, details ] of expected ) {
		const content = previous( file );
		if ( content ) {
			output.set( file, { ...details, content: details.content && content } );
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
