// A stopped dev server leaves a build that works, and no file of its own. With `--experimental-modules`,
// `wp-scripts build` does not clean the folder, so such a file would be in every release. What is still
// needed goes at the end of one entry's script, the keeper, which a production build replaces.
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { PageServer } from '../../../server';
import { readIfPresent } from '../../../server/disk';
import { relativePath } from '../../../shared/paths';
import { writeManifestNow } from '../blocks/blocks-manifest';
import { runtimeFile } from '../compile/shared-runtime';
import type { Target } from '../target';
import { keeperUrl, type EntryScripts } from './runtime-loader';
import { writerOf } from './writer';

/** By their paths from the build folder. */
type Files = Array< [ file: string, text: string ] >;

const OPENING = '\n;if (document.currentScript?.asRuntime) (function () {\n';
const CLOSING = '\n})();\n';
const markOf = ( target: Target ) => `\n// ${ target.id } keeps `;

/** The runtime as code, after a comment with the hot updates that a page has yet to apply. */
function pack( runtime: Buffer, updates: Files, target: Target ): string {
	const comment = Buffer.from( JSON.stringify( updates ) ).toString( 'base64' );
	return markOf( target ) + comment + OPENING + runtime + CLOSING;
}

function unpack( script: Buffer | undefined, target: Target ): Files {
	const start = script?.lastIndexOf( markOf( target ) ) ?? -1;
	if ( start < 0 ) {
		return [];
	}
	const text = script!.toString( 'utf8', start + markOf( target ).length );
	const end = text.indexOf( OPENING );
	const updates: Files = JSON.parse( Buffer.from( text.slice( 0, end ), 'base64' ).toString() );
	const runtime = text.slice( end + OPENING.length, -CLOSING.length );
	return [ ...updates, [ runtimeFile( target ), runtime ] ];
}

export function leaveNoFilesOfOurs(
	compiler: Compiler,
	target: Target,
	pageServer: PageServer,
	{ entries, restoreBlocks }: { entries: EntryScripts; restoreBlocks(): boolean }
): void {
	const { buildFiles } = pageServer;
	const { outputPath } = target;
	const onDisk = ( file: string ) => path.join( outputPath, file );
	const ownFiles = () => buildFiles.filesIn( onDisk( target.folder ) );
	const removeOwnFiles = () =>
		ownFiles().forEach( ( file ) => buildFiles.removeNow( file, outputPath ) );
	let hasBuilt = false;

	// Pages that have stayed open get their hot update from the last run's files.
	const writer = writerOf( compiler );
	writer.add( 'bring back the runtime', ( { isFirst, removed, previous } ) => {
		if ( ! isFirst ) {
			return;
		}
		hasBuilt = true;
		// create-block's projects commit their build folder.
		buildFiles.write( onDisk( `${ target.folder }/.gitignore` ), Buffer.from( '*\n' ) );
		const scripts = [ ...writer.known, ...removed ].filter(
			( file ) => /\.m?js$/.test( file ) && file !== runtimeFile( target )
		);
		for ( const [ file, text ] of scripts.flatMap( ( it ) =>
			unpack( previous( it ), target )
		) ) {
			buildFiles.write( onDisk( file ), Buffer.from( text ) );
		}
	} );

	/** A script that a production build has replaced is left as it is. */
	function rewrite( file: string, change: ( text: string ) => string ) {
		const text = readIfPresent( onDisk( file ) )?.toString();
		if ( text?.includes( target.id ) ) {
			buildFiles.writeNow( onDisk( file ), Buffer.from( change( text ) ) );
		}
	}

	function moveIntoKeeper( keeper: string, runtime: Buffer ) {
		const argument = ( file: string ) => JSON.stringify( keeperUrl( file ) );
		for ( const [ file, named ] of entries.namedKeepers ) {
			if ( named !== keeper ) {
				rewrite( file, ( text ) =>
					text.replace( argument( named ), () => argument( keeper ) )
				);
			}
		}
		const updates: Files = ownFiles()
			.filter( ( file ) => file.includes( '.hot-update.' ) )
			.map( ( file ) => [
				relativePath( outputPath, file ),
				String( readIfPresent( file ) ?? '' ),
			] );
		rewrite( keeper, ( text ) => text + pack( runtime, updates, target ) );
		// The next run looks for it among these, which lack the files with a hash in their name.
		writer.known.add( keeper );
	}

	buildFiles.onOverwritten( removeOwnFiles );
	pageServer.onStop( () => {
		if ( hasBuilt ) {
			const runtime = readIfPresent( onDisk( runtimeFile( target ) ) );
			if ( runtime && entries.keeper ) {
				moveIntoKeeper( entries.keeper, runtime );
			}
			if ( restoreBlocks() ) {
				writeManifestNow( compiler, pageServer );
			}
			removeOwnFiles();
		}
	} );
}
