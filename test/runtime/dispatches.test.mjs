// What a module hands to a store while it is evaluated, through an API that is not tracked.
import { expect, it } from 'vitest';
import { block, load } from './support/session.mjs';

const before = `
	wp.data.register( wp.data.createReduxStore( 'shop', {
		reducer: ( items = [], { type, item } ) => ( { ADD: [ ...items, item ], CLEAR: [] } )[ type ] ?? items,
		actions: {
			add: ( item ) => ( { type: 'ADD', item } ),
			addByThunk: ( item ) => ( { dispatch } ) => dispatch.add( item ),
			clear: () => ( { type: 'CLEAR' } ),
		},
		selectors: { getItems: ( items ) => items },
	} ) );
	window.shop = wp.data.dispatch( 'shop' );`;

const source = ( calls, title = 'one' ) =>
	`${ block( 'a', `description: '${ title }'` ) } ${ calls }`;
const loadWith = ( calls ) => load( { index: "import './a';", a: source( calls ) }, { before } );
const items = ( page ) => [ ...page.wp.data.select( 'shop' ).getItems() ];

it( 'is not dispatched again if it is the same, and may be added to', async () => {
	const calls = "shop.add( 'a' ); domReady( () => shop.addByThunk( 'b' ) );";
	const page = await loadWith( calls );
	await page.patch( { a: source( calls, 'two' ) } );
	expect( items( page ) ).toEqual( [ 'a', 'b' ] );
	await page.patch( { a: source( `${ calls } domReady( () => shop.add( 'c' ) );` ) } );
	expect( items( page ) ).toEqual( [ 'a', 'b', 'c' ] );
} );

it.each( [
	[
		'is changed',
		{ a: source( "shop.add( 'b' );" ) },
		'changes what it dispatches to shop (add)',
	],
	[ 'is deleted', { a: source( '' ) }, 'no longer dispatches add to shop' ],
	[ 'goes with its module', { index: block( 'b' ) }, 'no longer dispatches add to shop' ],
] )( 'reloads the page if it %s', async ( _, edit, cause ) => {
	const page = await loadWith( "shop.add( 'a' );" );
	await page.patch( edit, { reloads: 1 } );
	expect( page.lines.join() ).toContain( `src/a.js ${ cause }` );
} );

it( 'reloads the page if it holds a function that was made again', async () => {
	const page = await loadWith( 'shop.add( { run: () => 1 } );' );
	await page.patch( { a: source( 'shop.add( { run: () => 2 } );' ) }, { reloads: 1 } );
	expect( page.lines.join() ).toContain( 'changes what it dispatches' );
} );

it( 'is left to a dispose handler that dispatches to the same store', async () => {
	const calls = ( item ) => `shop.add( '${ item }' ); module.hot.dispose( () => shop.clear() );`;
	const page = await loadWith( calls( 'a' ) );
	await page.patch( { a: source( calls( 'b' ) ) } );
	expect( items( page ) ).toEqual( [ 'b' ] );
} );
