// The fixtures that both compilers share.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = ( name ) =>
	fileURLToPath( new URL( `../../../__fixtures__/${ name }`, import.meta.url ) );
const read = ( file ) => readFileSync( file, 'utf8' );

export const TRANSFORMED = folder( 'transformed' );
const UNTOUCHED = folder( 'untouched' );

/** Each folder holds a `code` file and the `output` that the transform makes of it. */
export const transformed = readdirSync( TRANSFORMED ).map( ( name ) => {
	const dir = path.join( TRANSFORMED, name );
	const file = readdirSync( dir ).find( ( entry ) => entry.startsWith( 'code.' ) );
	return {
		name,
		filename: path.join( dir, file ),
		code: read( path.join( dir, file ) ),
		get output() {
			return read( path.join( dir, file.replace( 'code', 'output' ) ) );
		},
	};
} );

export const untouched = readdirSync( UNTOUCHED ).map( ( name ) => {
	const filename = path.join( UNTOUCHED, name );
	return { name, filename, code: read( filename ) };
} );

/** Babel's options for parsing and printing a file with no other change. */
export const babelOptions = ( filename ) => ( {
	filename,
	cwd: TRANSFORMED,
	envName: 'development',
	babelrc: false,
	configFile: false,
	parserOpts: {
		plugins: [
			...( /\.[cm]?tsx?$/.test( filename ) ? [ 'typescript' ] : [] ),
			...( /\.[cm]?ts$/.test( filename ) ? [] : [ 'jsx' ] ),
		],
	},
} );
