// Compares each build with the one before it, and tells open pages what hot updates do not carry.
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import type { Project } from '../../../project';
import { shortHash } from '../../../shared/file-state';
import { relativePath } from '../../../shared/paths';
import { blockChanges, blockRenderedBy, type Output } from './block-changes';
import { announce } from './changes';
import { isLasting, writerOf, type Batch } from './writer';

/**
 * @param copiedSources A set to which this adds the absolute path of each file that the build
 * copies.
 */
export function followOutput(
	compiler: Compiler,
	{ root }: Project,
	copiedSources: Set< string >
): void {
	// Script modules have no hot updates.
	const compared = compiler.options.output.module
		? /\.m?js$/
		: /((?<!\.asset)\.php|(^|\/)block\.json)$/;
	let before: Output = new Map();

	writerOf( compiler ).add( 'find changes', ( batch ) => {
		const { compilation, files } = batch;
		const after = readOutput( batch, before, compared, root );
		// What was on disk is what pages loaded before a restart.
		const previous = batch.isFirst ? readFromDisk( batch, after ) : before;
		before = after;

		const changed = [ ...files.keys() ].filter( ( file ) => {
			const { content, source } = after.get( file ) ?? {};
			if ( source ) {
				copiedSources.add( path.resolve( root, source ) );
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

function readOutput( batch: Batch, before: Output, compared: RegExp, root: string ) {
	const { files, removed, compilation } = batch;
	const output: Output = new Map( before );
	removed.forEach( ( file ) => output.delete( file ) );

	for ( const [ file, { content, info } ] of files ) {
		if ( isLasting( info ) ) {
			continue;
		}
		const source =
			info.sourceFilename &&
			relativePath( root, path.resolve( compilation.compiler.context, info.sourceFilename ) );
		output.set( file, compared.test( file ) ? { content, source } : {} );
	}
	return output;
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
	if ( /\.m?js$/.test( file ) ) {
		announce( compilation, { type: 'module', file, version: shortHash( content ) } );
	} else {
		announce( compilation, {
			type: 'server',
			file: source,
			block: blockRenderedBy( file, output ),
		} );
	}
}
