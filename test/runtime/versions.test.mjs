// Each plugin on a page has its own copy of the runtime, and they may be of different versions.
import { expect, it } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { block, load, toFiles } from './support/session.mjs';

const CONFLICT = expect.stringContaining( 'two versions of wp-block-refresh that cannot work' );
const copyWith = ( key ) => `window[ Symbol.for( 'wp-block-refresh/${ key }' ) ] = {};`;
const noteOf = ( { window } ) =>
	window.document.querySelector( 'block-refresh-notes' ).shadowRoot.textContent;

it( 'keeps all that it shares under one key', async () => {
	const page = await load( { index: block( 'a' ) } );
	const keys = page.run( 'Object.getOwnPropertySymbols( window ).map( String ).join( "\\n" )' );
	expect( keys.match( /.*block-refresh.*/g ) ).toHaveLength( 1 );
	expect( page.lines ).toEqual( [] );
} );

it.each( [
	[ 'an earlier release that loads first', { before: copyWith( 'core/2' ) } ],
	[ 'an earlier release that loads last', { after: copyWith( 'core/2' ) } ],
	[ 'a later release', { after: copyWith( 'page/1000' ) } ],
] )( 'says so and changes nothing beside %s', async ( _, options ) => {
	const page = await load( { index: block( 'a' ) }, options );
	await eventually( () => page.lines ).toEqual( [ CONFLICT ] );
	expect( noteOf( page ) ).toEqual( CONFLICT );

	page.build.project.write( toFiles( { index: block( 'b' ) } ) );
	await page.build.compile();
	// An update that is turned down never ends.
	void page.update();
	await eventually( () => page.lines ).toEqual( [ CONFLICT, CONFLICT ] );
	await page.settle();
	expect( page.wp.blocks.getBlockTypes().map( ( it ) => it.name ) ).toEqual( [ 'acme/a' ] );
	expect( page.reloads ).toBe( 0 );
} );

it( 'leaves the edits that the other version has stored for its reload', async () => {
	const { window } = await load( { index: block( 'a' ) }, { after: copyWith( 'core/2' ) } );
	const key = 'wp-block-refresh/unsaved-edits /';
	window.sessionStorage.setItem( key, '[{}]' );
	window.dispatchEvent( new window.Event( 'pagehide' ) );
	expect( window.sessionStorage.getItem( key ) ).toBe( '[{}]' );
} );
