import { expect, test } from 'vitest';
import { normalise, withBabel, withSwc } from './compilers.mjs';
import { readCorpus } from './corpus.mjs';
import { transformed, untouched } from './fixtures.mjs';

const CALL = `wp.blocks.registerBlockType( 'acme/card' );`;

/** Babel's output goes through SWC too, which strips its types in the same way. */
function expectParity( file, babelOutput, options ) {
	const expected = withSwc( { ...file, code: babelOutput }, { plugin: false } ).code;
	expect( normalise( withSwc( file, options ).code ), file.filename ).toBe(
		normalise( expected )
	);
}

test.each( transformed )( 'matches Babel on $name', ( file ) => {
	expectParity( file, file.output );
} );

test.each( [ { runPluginFirst: true }, { isModule: 'unknown' } ] )(
	'matches Babel with %o',
	( options ) => {
		// SWC then takes this one for a script, which cannot import the runtime.
		const isScript = ( { name } ) => options.isModule && name === 'mjs';
		for ( const file of [ ...transformed, ...untouched ] ) {
			expectParity(
				file,
				isScript( file ) ? file.code : ( file.output ?? file.code ),
				options
			);
		}
	}
);

test( "matches Babel on WordPress's own blocks and editor", { timeout: 600_000 }, async () => {
	const corpus = await readCorpus();
	let changed = 0;
	for ( const file of corpus ) {
		const output = withBabel( file ).code;
		if ( output.includes( 'wp-block-refresh/runtime' ) ) {
			expectParity( file, output );
			changed++;
		} else {
			expect( withSwc( file ).code, file.filename ).not.toContain( 'wp-block-refresh' );
		}
	}
	expect( corpus.length ).toBeGreaterThan( 1400 );
	expect( changed ).toBeGreaterThan( 30 );
} );

test( 'has the stack for a sum of 2,000 terms', () => {
	const { code } = withSwc( { code: `${ CALL } total = ${ 'a + '.repeat( 2000 ) } 1;` } );
	expect( code ).toContain( '.trackOn(' );
} );

test( "blames the nesting, not the version, for a file that SWC's plugin format cannot hold", () => {
	const code = CALL + 'run( () => {'.repeat( 200 ) + '} );'.repeat( 200 );
	expect( () => withSwc( { code } ) ).toThrow( /nested this deeply/ );
} );

test( 'imports the runtime in a "type": "module" package', () => {
	const compile = ( filename ) =>
		withSwc( { filename, code: CALL }, { plugin: { type: 'module' } } ).code;
	expect( compile( 'a.js' ) ).toMatch( /^import / );
	expect( compile( 'a.cjs' ) ).toContain( 'require("wp-block-refresh/runtime")' );
} );

test.each( [
	[ { type: 'esm' }, /"module" or "commonjs" for the option "type", not "esm"/ ],
	[ [ 'type' ], /takes an object of options, not \["type"\]/ ],
] )( 'explains the bad options %j', ( plugin, message ) => {
	expect( () => withSwc( { code: CALL }, { plugin } ) ).toThrow( message );
} );
