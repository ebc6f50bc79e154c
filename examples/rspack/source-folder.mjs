// Finds the blocks' scripts, and the files that are copied to the build.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';

const SCRIPT_FIELDS = [ 'editorScript', 'script', 'viewScript' ];

const withoutExtension = ( file ) => file.replace( /\.m?[jt]sx?$/, '' );
const isFile = ( script ) => script.startsWith( 'file:' );

const lastGoodByFile = new Map();

/** A file that is broken or mid-save gives its last good content: throwing would end the dev server. */
function read( file, parse, errors ) {
	try {
		lastGoodByFile.set( file, parse( readFileSync( file ) ) );
	} catch ( error ) {
		const problem = error instanceof SyntaxError ? 'is not valid JSON' : 'cannot be read';
		errors.push( new Error( `${ file } ${ problem }: ${ error.message }` ) );
	}
	return lastGoodByFile.get( file );
}

/** Points block.json at the built scripts, with the shared runtime first if there is one. */
function renderBlockJson( name, metadata, runtime ) {
	const built = { ...metadata };
	for ( const field of SCRIPT_FIELDS.filter( ( key ) => metadata[ key ] ) ) {
		built[ field ] = [ metadata[ field ] ]
			.flat()
			.map( ( script ) =>
				isFile( script ) ? `${ withoutExtension( script ) }.js` : script
			);
		if ( runtime ) {
			const relative = path.posix.relative( path.posix.dirname( name ), runtime );
			built[ field ].unshift( `file:${ relative }` );
		}
	}
	return JSON.stringify( built, null, '\t' );
}

/**
 * `entries` has each script that a block.json names, `copies` each block.json and PHP file, and
 * `folders` the source folder and all below it.
 */
export function readSource( source ) {
	const found = { entries: {}, copies: [], folders: [ source ], errors: [] };
	for ( const each of readdirSync( source, { recursive: true } ) ) {
		const name = each.replaceAll( path.sep, '/' );
		const file = path.join( source, each );
		if ( statSync( file, { throwIfNoEntry: false } )?.isDirectory() ) {
			found.folders.push( file );
		} else if ( name.endsWith( '.php' ) ) {
			const content = read( file, Buffer.from, found.errors ) ?? '';
			found.copies.push( {
				name,
				version: content.toString( 'latin1' ),
				render: () => content,
			} );
		} else if ( /(^|\/)block\.json$/.test( name ) ) {
			const metadata = read( file, JSON.parse, found.errors ) ?? {};
			found.copies.push( {
				name,
				version: JSON.stringify( metadata ),
				render: ( runtime ) => renderBlockJson( name, metadata, runtime ),
			} );
			const scripts = SCRIPT_FIELDS.flatMap( ( field ) => metadata[ field ] ?? [] );
			for ( const script of scripts.filter( isFile ) ) {
				const entry = withoutExtension(
					path.posix.join( name, '..', script.slice( 'file:'.length ) )
				);
				found.entries[ entry ] = path.join( source, entry );
			}
		}
	}
	return found;
}
