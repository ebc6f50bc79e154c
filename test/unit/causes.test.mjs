// The table of the causes of a reload, and the manual's page that is made from it.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { causeNames, reloadsPage } from '../../scripts/reloads-page.mjs';
import { because } from '../../src/shared/causes.ts';
import { root } from '../support/folders.mjs';

const read = ( ...parts ) => fs.readFileSync( path.join( root, ...parts ), 'utf8' );

test( 'the manual has the list that the table gives', () => {
	expect( read( 'docs/reloads.md' ), 'Run `npm run docs` to rewrite it' ).toBe( reloadsPage );
} );

test( 'each row has a name of its own, and is used', () => {
	const used = [ 'runtime', 'src' ].flatMap( ( folder ) =>
		fs
			.readdirSync( path.join( root, folder ), { recursive: true } )
			.filter( ( file ) => /\.m?ts$/.test( file ) )
			.flatMap( ( file ) => read( folder, file ).match( /(?<=because\(\s+')\w+/g ) ?? [] )
	);
	expect( causeNames.toSorted() ).toEqual( [ ...new Set( used ) ].sort() );
} );

test( 'values are filled in as they are', () => {
	expect( because( 'droppedDispatch', 'a…', '$&' ) ).toBe(
		'no longer dispatches a… to $&, which cannot be undone'
	);
} );
