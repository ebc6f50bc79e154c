// `npm run docs` writes docs/reloads.md from the table in src/shared/causes.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';

const source = readFileSync( new URL( '../src/shared/causes.ts', import.meta.url ), 'utf8' );
const { code } = transformSync( source, { loader: 'ts' } );
const { SCRIPTS, EXPECTED, OUT_OF_DATE, WAITING } = await import(
	`data:text/javascript,${ encodeURIComponent( code ) }`
);

export const causeNames = [ SCRIPTS, EXPECTED, OUT_OF_DATE, WAITING ].flatMap( Object.keys );

const quote = ( [ text ] ) => `\`${ text }\``;

/** The causes that need no advice as a list, and the others as a table with a row for each advice. */
function describe( group ) {
	const rows = Object.values( group );
	const withAdvice = ( advice ) => rows.filter( ( row ) => row[ 1 ] === advice ).map( quote );
	const list = withAdvice( undefined ).map( ( text ) => `- ${ text }` );
	const table = [ ...new Set( rows.flatMap( ( [ , advice ] ) => advice ?? [] ) ) ].map(
		( advice ) => `| ${ withAdvice( advice ).join( '<br>' ) } | ${ advice } |`
	);
	if ( table.length ) {
		table.unshift( '| Cause | What to do |', '| --- | --- |' );
	}
	return [ list, table ]
		.filter( ( lines ) => lines.length )
		.map( ( lines ) => lines.join( '\n' ) )
		.join( '\n\n' );
}

export const reloadsPage = `<!-- Written by \`npm run docs\` from src/shared/causes.ts. -->

# Why the page reloads

The terminal, the console and the page name a file and one of these causes. \`…\` stands for a name.
A page that reloads with no message has not loaded this package's runtime.

## Reloads that you can avoid

${ describe( SCRIPTS ) }

## Expected reloads

Only a page load can show these changes.

${ describe( EXPECTED ) }

## The page is out of date

One change could not be applied, so the page offers a reload. Other saves still apply.

${ describe( OUT_OF_DATE ) }

## The page is waiting to reload

The page applies no more edits until it has reloaded, which it does once the cause is gone. Usually, save your work.
**Reload now** discards what cannot be restored.

${ describe( WAITING ) }
`;

if ( process.argv[ 1 ] === fileURLToPath( import.meta.url ) ) {
	writeFileSync( new URL( '../docs/reloads.md', import.meta.url ), reloadsPage );
}
