// The packages inside dist/ are copied there without npm, so nothing else checks that they are complete.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';

/** Bundlers rename `require`, as in `server_require( 'selfsigned' )`. */
const REQUEST =
	/(?:require(?:\.resolve)?\(|\bimport\(|^(?:import|export)\b[^\n'"`]*?\bfrom)\s*(['"])((?:@[\w.-]+\/)?\w[\w.-]*)(?:\/[\w./-]*)?\1/gm;
const COMMENT_LINE = /^\s*(\/?\*|\/\/).*/gm;

function packagesLoadedBy( file ) {
	const text = readFileSync( file, 'utf8' );
	if ( file.endsWith( '.json' ) ) {
		const { dependencies, peerDependencies } = JSON.parse( text );
		return Object.keys( { ...dependencies, ...peerDependencies } );
	}
	return [ ...text.replace( COMMENT_LINE, '' ).matchAll( REQUEST ) ].map(
		( match ) => match[ 2 ]
	);
}

/** Throws if a package in `folder` can load one that is not there and matches none of `excused`. */
export function checkShippedImports( folder, excused ) {
	const isMissing = ( name ) =>
		! isBuiltin( name ) &&
		! existsSync( path.join( folder, name ) ) &&
		! excused.some( ( pattern ) => pattern.test( name ) );
	const missing = readdirSync( folder, { recursive: true } )
		.filter( ( file ) => /(\.[cm]?js|(^|[\\/])package\.json)$/.test( file ) )
		.flatMap( ( file ) =>
			[ ...new Set( packagesLoadedBy( path.join( folder, file ) ) ) ]
				.filter( isMissing )
				.map( ( name ) => `  ${ file } loads ${ name }` )
		);
	if ( missing.length ) {
		throw new Error(
			`Packages that ship in dist/ can load others that do not:\n${ missing.join( '\n' ) }\n` +
				'Add each to DEPENDENCIES in scripts/build.mjs, or to NOT_SHIPPED with the reason.'
		);
	}
}
