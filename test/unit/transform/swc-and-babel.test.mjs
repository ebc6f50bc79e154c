// The rules that both compilers' plugins follow.
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { createHooks } from '@wordpress/hooks';
import { describe, expect, test } from 'vitest';
import { normalise, RUNTIME_FILE, withBabel, withSwc } from './compilers.mjs';
import { transformed, untouched } from './fixtures.mjs';

const CALL = `wp.blocks.registerBlockType( 'acme/card' );`;
const count = ( code, text ) => code.split( text ).length - 1;

function positionOf( code, text ) {
	const lines = code.slice( 0, code.lastIndexOf( text ) ).split( '\n' );
	return [ lines.length - 1, lines.at( -1 ).length ];
}

/** Runs a script with the real runtime, outside a bundler, and returns its last value. */
function evaluate( code, globals ) {
	const runtime = { exports: {} };
	vm.runInNewContext( readFileSync( RUNTIME_FILE, 'utf8' ), { module: runtime } );
	return vm.runInNewContext( code, { module: {}, require: () => runtime.exports, ...globals } );
}

describe.each( [
	[ 'Babel', withBabel ],
	[ 'SWC', withSwc ],
] )( '%s', ( _, compile ) => {
	const expectUntouched = ( file, options ) =>
		expect( compile( file, options ).code ).toBe(
			compile( file, { ...options, plugin: false } ).code
		);

	test.each( untouched )( 'leaves $name untouched', ( file ) => expectUntouched( file ) );

	test.each( [ 'production', 'test' ] )( 'changes nothing in %s', ( envName ) => {
		transformed.forEach( ( file ) => expectUntouched( file, { envName } ) );
	} );

	test( 'changes nothing more the second time', () => {
		transformed.forEach( ( { filename, output } ) =>
			expectUntouched( { filename, code: output } )
		);
	} );

	test( 'leaves the runtime alone, wherever it is installed', () => {
		const code = readFileSync( RUNTIME_FILE, 'utf8' );
		expectUntouched( { code: `${ code }\n${ CALL }` } );
	} );

	test.each( [
		[ path.resolve( 'src', 'card', 'index.js' ), 'src/card/index.js' ],
		[ path.resolve( '..', 'shared', 'a.js' ), '../shared/a.js' ],
		[ path.join( 'src', "it's é ${a} %%b%%.js" ), "src/it's é ${a} %%b%%.js" ],
	] )( 'names %s by its path in the project', ( filename, id ) => {
		const { code } = compile( { code: CALL }, { filename, cwd: process.cwd() } );
		const ids = [];
		const createDisposer = ( given ) => ids.push( given );
		vm.runInNewContext( code.slice( 0, code.lastIndexOf( '_disposer()' ) ), {
			module: {},
			require: () => ( { createDisposer } ),
		} );
		expect( ids ).toEqual( [ id ] );
	} );

	test( "maps the output to the user's lines and columns", () => {
		const source = `import { addFilter } from '@wordpress/hooks';

if ( ready ) {
	addFilter( first );
		wp.blocks.registerBlockStyle( second );
}`;
		const { code, map } = compile( { code: source }, { sourceMaps: true } );
		const sourceMap = new SourceMap( typeof map === 'string' ? JSON.parse( map ) : map );
		const origin = ( text ) => {
			const entry = sourceMap.findEntry( ...positionOf( code, text ) );
			return [ entry.originalLine, entry.originalColumn ];
		};
		for ( const text of [ 'ready', 'addFilter', 'first', 'registerBlockStyle', 'second' ] ) {
			expect( origin( text ), text ).toEqual( positionOf( source, text ) );
		}
		expect( origin( '_disposer().track(' ) ).toEqual( positionOf( source, 'addFilter' ) );
	} );

	test( 'keeps results, `this`, evaluation order and short circuits', () => {
		const source = `'use strict';
			const steps = [];
			const step = ( value ) => ( steps.push( value ), value );
			const { addFilter } = wp.hooks;
			addFilter( step( 'a' ), step( 'acme/a' ), ( text ) => text + '!' );
			step( wp.hooks.applyFilters( 'a', 'hi' ) );
			step( wp.hooks.removeFilter( 'a', 'acme/a' ) );
			step( wp.domReady() === wp );
			step( wp.blocks?.registerBlockType( step( 'never' ) ).name );
			step( window.wp?.hooks.addFilter.call( null, 'b', 'acme/b', step ) );
			step( window.wp?.data.register( step( 'never' ) ) );
			step( ( function () { return this; } )() );
			steps;`;
		const wp = {
			hooks: createHooks(),
			domReady() {
				return this;
			},
		};
		const { code } = compile( { code: source } );
		expect( count( code, '_disposer().track' ) ).toBe( 6 );
		expect( [ ...evaluate( code, { wp, window: {} } ) ] ).toEqual( [
			...[ 'a', 'acme/a', 'hi!', 1, true ],
			...Array( 4 ).fill( undefined ),
		] );
	} );

	test( 'routes every one of 5,000 calls', () => {
		const { code } = compile( { code: CALL.repeat( 5000 ) } );
		expect( count( code, '.trackOn(' ) ).toBe( 5000 );
	} );

	test( 'follows an object through 100 nested functions', () => {
		const source = Array.from( { length: 100 } ).reduce(
			( inner ) => `( ( wp ) => { ${ inner } } )( wp );`,
			CALL
		);
		expect( normalise( compile( { code: source } ).code ) ).toContain( '.trackOn(' );
	} );

	test( 'names an option that it does not know', () => {
		expect( () => compile( { code: '' }, { plugin: { colour: 1 } } ) ).toThrow(
			/wp-block-refresh\/\w+ has no option "colour"/
		);
	} );
} );
