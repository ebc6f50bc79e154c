// WordPress requires a block's PHP if `realpath` finds it, and PHP remembers that answer for two minutes.
// So deleting a script or a `render.php` that a block still names would make the site answer 500. Such a
// file is replaced by one that does what WordPress does without it.
import fs from 'node:fs';
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { PageServer } from '../../../server';
import { readIfPresent } from '../../../server/disk';
import { fileNamedBy, isBlockJson, listOf, parseMetadata } from '../../../shared/block-json';
import { shortHash } from '../../../shared/file-state';
import { relativePath } from '../../../shared/paths';
import { writerOf } from '../output/writer';

const HEADER =
	'<?php\n// Written by wp-block-refresh in place of a file that has left the build.\n';
const NO_DATA = 'return array();\n';
/** WordPress takes a handle that is registered as it is, and prints no tag for one with no file. */
const NO_SCRIPT = `wp_register_script( 'block-refresh-none', false );
return array( 'handle' => 'block-refresh-none', 'dependencies' => array(), 'version' => false );
`;
const STAND_INS = {
	render: 'echo $content;\n',
	variations: NO_DATA,
	editorScript: NO_SCRIPT,
	script: NO_SCRIPT,
	viewScript: NO_SCRIPT,
	viewScriptModule: NO_DATA,
};

export function keepNamedPhp( compiler: Compiler, pageServer: PageServer ): void {
	const { buildFiles } = pageServer;
	const onDisk = ( file: string ) => path.join( compiler.outputPath, file );
	const writer = writerOf( compiler );
	const kept = new Set< string >();

	/** By the file that each is for. Another config may have written the `block.json` files. */
	function findStandIns( removed: string[] = [] ): Map< string | undefined, string > {
		// A manifest goes on naming a deleted block until it is made again, and PHP has read it again.
		const hasManifest = fs.existsSync( onDisk( 'blocks-manifest.php' ) );
		const blocks = buildFiles
			.filesIn( compiler.outputPath )
			.filter( isBlockJson )
			.map( ( file ) => relativePath( compiler.outputPath, file ) )
			.filter( ( file ) => hasManifest || ! removed.includes( file ) );
		return new Map(
			blocks.flatMap( ( block ) => {
				const metadata = parseMetadata( readIfPresent( onDisk( block ) ) );
				return Object.entries( STAND_INS ).flatMap( ( [ field, code ] ) =>
					listOf( metadata[ field ] ).map(
						( value ) =>
							[
								fileNamedBy( block, value )?.replace( /\.js$/, '.asset.php' ),
								code,
							] as const
					)
				);
			} )
		);
	}

	const isOurs = ( file: string ) =>
		shortHash( readIfPresent( onDisk( file ) ) ?? '' ) === buildFiles.hashOf( onDisk( file ) );

	writer.add( 'keep the PHP that blocks name', ( batch ) => {
		// On macOS and Windows, a stand-in would overwrite a file whose name has changed only in case.
		const isRenamed = ( file: string ) =>
			[ ...batch.files.keys() ].some( ( it ) => it.toLowerCase() === file.toLowerCase() );
		const gone = batch.removed.filter(
			( file ) => file.endsWith( '.php' ) && isOurs( file ) && ! isRenamed( file )
		);
		const standIns = gone.length ? findStandIns( batch.removed ) : undefined;
		for ( const file of gone.filter( ( it ) => standIns!.has( it ) ) ) {
			const content = Buffer.from( HEADER + standIns!.get( file ) );
			batch.files.set( file, { content, info: {} } );
			batch.removed.splice( batch.removed.indexOf( file ), 1 );
			kept.add( file );
		}
	} );

	// The site outlives this process, so those that a block still names are left to the next run.
	pageServer.onStop( () => {
		const standing = [ ...kept ].filter( ( file ) => ! writer.known.has( file ) );
		const standIns = standing.length ? findStandIns() : undefined;
		for ( const file of standing ) {
			if ( standIns!.has( file ) ) {
				writer.known.add( file );
			} else {
				buildFiles.removeNow( onDisk( file ), compiler.outputPath );
			}
		}
	} );
}
