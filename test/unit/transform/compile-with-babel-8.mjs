// Run by a Node that is new enough for Babel 8. Prints the fixtures' results by name, as JSON.
import { createRequire } from 'node:module';
import path from 'node:path';
import { babelOptions, transformed, untouched } from './fixtures.mjs';

const [ folder, plugin ] = process.argv.slice( 2 );
const babel = createRequire( path.join( folder, 'package.json' ) )( '@babel/core' );

const compile = ( { code, filename }, plugins ) =>
	babel.transformSync( code, { ...babelOptions( filename ), plugins } ).code;

const actual = {};
const expected = {};
for ( const file of [ ...transformed, ...untouched ] ) {
	actual[ file.name ] = compile( file, [ plugin ] );
	expected[ file.name ] = compile( { ...file, code: file.output ?? file.code }, [] );
}
console.log( JSON.stringify( { version: babel.version, actual, expected } ) );
