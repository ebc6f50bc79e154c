// `npm run demo`, `npm run demo -- theme` and `npm run demo -- check`.
import path from 'node:path';
import { setUp, step } from './setup.mjs';

const [ name = 'blocks', ...extra ] = process.argv.slice( 2 );
if ( name !== 'check' && ( ! [ 'blocks', 'theme' ].includes( name ) || extra.length ) ) {
	console.error( 'Usage: npm run demo [-- theme | -- check [options]]' );
	process.exit( 1 );
}

await setUp();
const { checkExample, EXAMPLES, openExample, startExample } =
	await import( '../test/support/examples.mjs' );
const { provideWordPress } = await import( '../test/support/wordpress/site.mjs' );

if ( name === 'check' ) {
	step( `Running wp-block-refresh check in ${ path.join( 'examples', 'blocks' ) }` );
	process.exit( await checkExample( extra ) );
}

let isUp = false;
let example;
try {
	step( 'Providing WordPress' );
	await provideWordPress();
	step( `Running wp-block-refresh start in ${ path.join( 'examples', name ) }, and the site` );
	example = await startExample( name, openExample( name ), {
		port: 8890,
		onOutput: ( text ) => isUp && process.stdout.write( text ),
	} );
} catch ( error ) {
	console.error( error.message );
	process.exit( 1 );
}

const files = Object.entries( EXAMPLES[ name ].files ).map(
	( [ file, purpose ] ) => `  ${ path.join( 'examples', name, file ).padEnd( 44 ) }${ purpose }`
);
const check =
	name === 'blocks'
		? '\nTo see what your edits do to stored content, run in another terminal: npm run demo -- check'
		: '';
console.log( `
Editor  ${ example.editorUrl }
Site    ${ example.site.url }

Open the editor, then edit and save one of these:
${ files.join( '\n' ) }
${ check }

Ctrl-C stops the demo and discards its site.
` );
isUp = true;

let isInterrupted = false;
for ( const signal of [ 'SIGINT', 'SIGTERM', 'SIGHUP' ] ) {
	process.on( signal, () => {
		isInterrupted = true;
		example.devServer.stop();
	} );
}
await example.devServer.ended;
await example.stop();
process.exit( isInterrupted ? 0 : 1 );
