// A stylesheet's link stays until the one that replaces it has loaded.
import path from 'node:path';
import { buildSync } from 'esbuild';
import { JSDOM } from 'jsdom';
import { expect, it } from 'vitest';
import { root } from '../support/folders.mjs';

const [ { text: code } ] = buildSync( {
	stdin: {
		contents: `export * from './follow/client/stylesheets'; export * from './shared/replace-link';`,
		resolveDir: path.join( root, 'runtime' ),
	},
	bundle: true,
	write: false,
	globalName: 'ours',
} ).outputFiles;

function open() {
	const { window } = new JSDOM( '<link rel="stylesheet" href="a.css?0">', {
		url: 'http://localhost/',
		runScripts: 'outside-only',
	} );
	// Jsdom has no resource timing.
	window.performance.getEntriesByType = () => [];
	const load = () => window.eval( `(() => { ${ code }; return ours; })()` );
	const links = () => [ ...window.document.querySelectorAll( 'link' ) ];
	const find = ( name ) => links().find( ( { href } ) => href.endsWith( name ) );
	return {
		// Each call is another bundle's copy.
		swap: ( name ) => load().swapStylesheet( new URL( name, 'http://localhost/' ) ),
		replace: ( old, href ) =>
			load().replaceLink( find( old ), Object.assign( find( old ).cloneNode(), { href } ) ),
		fire: ( name, type ) => find( name ).dispatchEvent( new window.Event( type ) ),
		names: () => links().map( ( { href } ) => href.split( '/' ).at( -1 ) ),
	};
}

it( 'keeps the last working version through saves that fail to load or are overtaken', () => {
	const page = open();
	page.swap( 'a.css?1' );
	page.fire( 'a.css?1', 'error' );
	page.swap( 'a.css?2' );
	page.swap( 'a.css?3' );
	expect( page.names() ).toEqual( [ 'a.css?3', 'a.css?2', 'a.css?1', 'a.css?0' ] );
	page.fire( 'a.css?3', 'load' );
	expect( page.names() ).toEqual( [ 'a.css?3' ] );
} );

it.each( [ 'load', 'error' ] )( 'drops a file that another replaces, at its %s event', ( type ) => {
	const page = open();
	page.replace( 'a.css?0', 'b.css' );
	page.swap( 'a.css?1' );
	expect( page.names() ).toEqual( [ 'b.css', 'a.css?0' ] );
	page.fire( 'b.css', type );
	expect( page.names() ).toEqual( [ 'b.css' ] );
} );
