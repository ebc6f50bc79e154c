// Marks the build's stylesheets, and tells open pages of those that have changed.
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { Project } from '../../../project';
import { shortHash } from '../../../shared/file-state';
import { announce } from './changes';
import { store } from './last-run';
import { writerOf, type Batch } from './writer';

const rtlOf = ( file: string ) => file.replace( /\.css$/, '-rtl.css' );

/** For each stylesheet with a hash in its name, a key that all its versions share. */
function keysOfHashed( { compilation, files }: Batch ): Map< string, string > {
	const keys = new Map< string, string >();
	const isHashed = ( file: string ) =>
		file.endsWith( '.css' ) && files.get( file )?.info.immutable;
	for ( const chunk of [ ...files.keys() ].some( isHashed ) ? compilation.chunks : [] ) {
		const file = [ ...chunk.files ].map( path.posix.normalize ).find( isHashed );
		if ( file ) {
			keys.set( file, `${ chunk.id }` ).set( rtlOf( file ), `${ chunk.id } rtl` );
		}
	}
	return keys;
}

export function followStylesheets( compiler: Compiler, { root }: Project ): void {
	const writer = writerOf( compiler );
	const { output, name } = compiler.options;
	const id = shortHash( JSON.stringify( [ output.path, output.module, name ] ) );
	const stored = store< Array< [ key: string, file: string ] > >( { root, id }, 'stylesheets' );
	/** The names that each has had, the current one last. A page may stay open from one run to the next. */
	const namesByKey = new Map( stored.read()?.map( ( [ key, file ] ) => [ key, [ file ] ] ) );
	let keys = new Map< string, string >();
	/** What pages were last told of each file. */
	const versions = new Map< string, string >();

	const stylesheetsIn = ( { files }: Batch ) =>
		[ ...files ].filter( ( [ file ] ) => file.endsWith( '.css' ) );
	/** The comment by which the client knows a stylesheet that WordPress has inlined. */
	const markerOf = ( file: string ) =>
		`/* block-refresh ${ shortHash( path.join( compiler.outputPath, keys.get( file ) ?? file ) ) } */`;

	writer.add( 'mark stylesheets', ( batch ) => {
		keys = keysOfHashed( batch );
		for ( const [ file, emitted ] of stylesheetsIn( batch ) ) {
			const marker = Buffer.from( `\n${ markerOf( file ) }` );
			emitted.content = Buffer.concat( [ emitted.content, marker ] );
		}
	} );

	writer.add( 'find changes', ( batch ) => {
		batch.removed.forEach( ( file ) => versions.delete( file ) );
		for ( const [ file, { content } ] of stylesheetsIn( batch ) ) {
			const key = keys.get( file );
			const version = shortHash( content );
			const change = { type: 'style', file, version, marker: markerOf( file ) } as const;
			if ( key ) {
				const formerFiles = namesByKey.get( key ) ?? [];
				if ( formerFiles.at( -1 ) !== file ) {
					namesByKey.set( key, [ ...formerFiles, file ] );
					announce( batch.compilation, { ...change, formerFiles } );
				}
				continue;
			}
			// What was on disk is what pages loaded before a restart.
			const isKnown = batch.isFirst
				? batch.previous( file )?.equals( content )
				: versions.get( file ) === version;
			versions.set( file, version );
			if ( ! isKnown ) {
				announce( batch.compilation, change );
			}
		}
		if ( keys.size ) {
			stored.write( [ ...namesByKey ].map( ( [ key, names ] ) => [ key, names.at( -1 )! ] ) );
		}
	} );
}
