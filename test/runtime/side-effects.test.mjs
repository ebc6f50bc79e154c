// What a module does to the page besides registering, and hooks that have run before an edit.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { provideWordPress } from '../support/wordpress/site.mjs';
import { block, load } from './support/session.mjs';

const scripts = path.join( await provideWordPress( 'current' ), 'wp-includes/js' );
const before = [
	...[ 'jquery/jquery', 'dist/i18n', 'dist/url', 'dist/private-apis', 'dist/api-fetch' ].map(
		( file ) => readFileSync( path.join( scripts, `${ file }.js` ), 'utf8' )
	),
	`window.heard = [];
	window.sent = [];
	wp.apiFetch.setFetchHandler( async ( { method } ) => sent.push( method ) );
	wp.data.register( wp.data.createReduxStore( 'shop', {
		reducer: ( count = 0, { type } ) => count + ( type === 'ADD' ),
		actions: { add: () => ( { type: 'ADD' } ) },
		selectors: { getCount: ( count ) => count },
		resolvers: { getCount: () => ( { dispatch } ) => dispatch.add() },
	} ) );`,
].join( '\n;' );

const HELPER = `let hasStarted;
	export function listenOnce( listener ) {
		hasStarted || window.addEventListener( 'ping', listener );
		hasStarted = true;
	}`;

/** The block, beside some code. `VERSION` is what an edit changes. */
const source = ( code, version ) =>
	`${ code }\n${ block( 'a', "description: 'VERSION'" ) }`.replaceAll( 'VERSION', version );

async function loadWith( code, others = {}, options = {} ) {
	const sources = { index: "import './a';", a: source( code, 'old' ), helper: HELPER, ...others };
	const page = await load( sources, { before, ...options } );
	// This waits for the callbacks of jQuery that the module has added.
	await page.run( 'jQuery.ready.then()' );
	return page;
}

function ping( page ) {
	page.run( "heard.length = 0; root.dispatchEvent( new Event( 'ping', { bubbles: true } ) );" );
	return [ ...page.window.heard ];
}

const HEAR = "() => heard.push( 'VERSION' )";
const ADD = "document.body.append( document.createElement( 'p' ) )";

describe( 'a side effect that can be undone', () => {
	const LISTENERS = [
		`jQuery( ( $ ) => $( '#root' ).on( 'ping', ${ HEAR } ) );`,
		`jQuery( document ).ready( () => jQuery( 'body' ).on( 'ping.acme', '#root', ${ HEAR } ) );`,
		`domReady( () => root.addEventListener( 'ping', ${ HEAR }, { capture: true } ) );`,
		`window[ 'addEvent' + 'Listener' ]( 'ping', ${ HEAR } );`,
	].join( '\n' );

	it( 'ends with its version, and is back after a broken edit', async () => {
		const page = await loadWith( LISTENERS );
		expect( ping( page ) ).toEqual( Array( 4 ).fill( 'old' ) );
		await page.patch( { a: source( LISTENERS, 'new' ) } );
		expect( ping( page ) ).toEqual( Array( 4 ).fill( 'new' ) );
		await page.patch( { a: source( `${ LISTENERS } missing();`, 'broken' ) } );
		expect( ping( page ) ).toEqual( Array( 4 ).fill( 'new' ) );
		await page.patch( { a: source( LISTENERS, 'fixed' ) } );
		expect( ping( page ) ).toEqual( Array( 4 ).fill( 'fixed' ) );
	} );

	it( 'is undone in a module that exports only components, or has a dispose handler', async () => {
		const files = ( version ) => ( {
			edit: `root.addEventListener( 'ping', ${ HEAR } );
				new MutationObserver( ${ HEAR } ).observe( root, { attributes: true } );
				export default function Edit() { return null; }`.replaceAll( 'VERSION', version ),
			own: `jQuery( root ).on( 'ping', () => heard.push( 'own ${ version }' ) );
				module.hot.accept(); module.hot.dispose( () => {} );`,
		} );
		const page = await loadWith( "import './edit'; import './own';", files( 'old' ) );
		for ( const version of [ 'new', 'newer' ] ) {
			await page.patch( files( version ) );
			expect( ping( page ) ).toEqual( [ version, `own ${ version }` ] );
		}
		page.run( "heard.length = 0; root.title = 'changed';" );
		await expect.poll( () => [ ...page.window.heard ] ).toEqual( [ 'newer' ] );
	} );

	it( 'reloads the page if a helper does not start it a second time', async () => {
		const code = `import { listenOnce } from './helper'; listenOnce( ${ HEAR } );`;
		const page = await loadWith( code );
		await page.patch( { a: source( code, 'new' ) }, { reloads: 1 } );
		expect( page.lines.join() ).toContain( 'src/a.js makes fewer calls of addEventListener' );
		expect( ping( page ) ).toEqual( [ 'old' ] );
	} );

	it( 'reloads the page if the old version ran before the runtime had loaded', async () => {
		const early = ( version ) =>
			`root.addEventListener( 'ping', () => heard.push( '${ version }' ) ); export const x = 1;`;
		const page = await loadWith( '', {
			index: "import './early'; import './a';",
			early: early( 'old' ),
		} );
		await page.patch( { early: early( 'new' ) }, { reloads: 1 } );
		expect( page.lines.join() ).toContain( 'src/early.js calls addEventListener' );
	} );
} );

describe( 'a side effect that cannot be undone', () => {
	it.each( [
		[
			"import apiFetch from '@wordpress/api-fetch'; apiFetch.use( ( it, next ) => next( it ) );",
			'calls wp.apiFetch.use',
		],
		[
			"const { setLocaleData } = wp.i18n; jQuery( () => setLocaleData( {}, 'acme' ) );",
			'calls wp.i18n.setLocaleData',
		],
		[ "document.body.classList.add( 'VERSION' );", 'changes an element of the page' ],
		[
			"document.head.append( document.createElement( 'style' ) );",
			'adds elements to the page',
		],
		[ `wp.apiFetch( { path: '/' } ).then( () => ${ ADD } );`, 'adds elements to the page' ],
		[
			"Promise.resolve().then( () => wp.data.dispatch( 'shop' ).add() );",
			'dispatches add to shop from a callback',
		],
		[
			'const { setTimeout: real } = window; window.setTimeout = ( ...args ) => real( ...args );',
			'replaces setTimeout',
		],
		[
			`domReady( async () => { await wp.apiFetch( { path: '/' } ); await Promise.reject().catch( String ); ${ ADD }; } );`,
			'adds elements to the page',
		],
		[ "localStorage.setItem( 'acme', 'VERSION' );", 'uses setItem' ],
	] )( 'such as %s reloads the page, even if the edit deletes it', async ( code, cause ) => {
		const page = await loadWith( code );
		await page.patch( { a: source( '', 'new' ) }, { reloads: 1 } );
		expect( page.lines.join() ).toContain( `src/a.js ${ cause }, which cannot be undone` );
	} );

	it( 'is not repeated before the reload, in a module that exports only components too', async () => {
		const edit = ( text ) =>
			`wp.apiFetch( { path: '/', method: 'POST' } ); export default function Edit() { return '${ text }'; }`;
		const page = await loadWith( "import './edit';", { edit: edit( 'old' ) } );
		await page.patch( { edit: edit( 'new' ) }, { reloads: 1 } );
		expect( page.lines.join() ).toContain( 'src/edit.js sends a POST request' );
		expect( [ ...page.window.sent ] ).toEqual( [ 'POST' ] );
	} );

	it( 'is seen through a package that was imported before the runtime', async () => {
		const use =
			"import apiFetch from '@wordpress/api-fetch'; apiFetch.use( ( it, next ) => next( it ) );";
		const page = await loadWith( use, {
			index: "import '@wordpress/api-fetch'; import './a';",
		} );
		await page.patch( { a: source( use, 'new' ) }, { reloads: 1 } );
	} );

	it( 'is hot only as long as the dispose handler really removes it', async () => {
		const code = ( cleanUp ) => `const box = root.appendChild( document.createElement( 'p' ) );
			module.hot.dispose( () => { ${ cleanUp } } );`;
		const page = await loadWith( code( 'box.remove();' ) );
		await page.patch( { a: source( code( '' ), 'new' ) } );
		await page.patch( { a: source( code( '' ), 'newer' ) }, { reloads: 1 } );
		expect( page.window.document.querySelectorAll( '#root p' ) ).toHaveLength( 1 );
	} );

	it( 'is not blamed on a module that only awaits the same promise as other code', async () => {
		const code = "domReady( async () => { await shared; heard.push( 'VERSION' ); } );";
		const other = `shared.then( () => ${ ADD } );`;
		const options = {
			before: `${ before }; window.shared = new Promise( ( it ) => ( window.answer = it ) ); ${ other }`,
			after: `wp.domReady( () => { ${ other } } );`,
		};
		const page = await loadWith( code, {}, options );
		page.window.answer();
		await page.patch( { a: source( code, 'new' ) } );
		expect( [ ...page.window.heard ] ).toEqual( [ 'old', 'new' ] );
	} );

	it( 'is remembered from a version that then threw', async () => {
		const page = await loadWith( '' );
		await page.patch( { a: source( `${ ADD }; missing();`, 'broken' ) } );
		await page.patch( { a: source( ADD, 'fixed' ) }, { reloads: 1 } );
	} );

	it( "reloads the page if the old version's promise causes it after the edit", async () => {
		const code = `new Promise( ( resolve ) => ( window.answer ??= resolve ) ).then( () => ${ ADD } );`;
		const page = await loadWith( code );
		await page.patch( { a: source( code, 'new' ) } );
		page.window.answer();
		await expect.poll( () => page.reloads ).toBe( 1 );
	} );
} );

it( 'code that only reads or builds values stays hot, and the page gets its own functions back', async () => {
	const code = `
		import { __, sprintf } from '@wordpress/i18n';
		import { createContext, forwardRef, lazy, memo } from '@wordpress/element';
		import { select, withSelect } from '@wordpress/data';
		import { createBlock } from '@wordpress/blocks';
		import { addQueryArgs } from '@wordpress/url';
		window.wp = window.wp || {};
		window.values = [
			sprintf( __( 'A %s' ), 1 ), createContext(), memo( forwardRef( () => null ) ), lazy( () => import( './lazy' ) ),
			withSelect( () => ( {} ) )( () => null ), addQueryArgs( '/', {} ), select( 'shop' ).getCount(),
			wp.apiFetch( { path: '/' } ), import( './lazy' ), jQuery( '#root p' ).length, jQuery( '<p>' ).text( 'Loose' ),
			wp.hooks.applyFilters( 'acme.value', 1 ), localStorage.getItem( 'acme' ),
		];
		document.body.appendChild( document.createElement( 'p' ) ).remove();
		domReady( () => createBlock( 'acme/a' ) );`;
	const own = '[ wp, setTimeout, Promise.prototype.then, jQuery.event.add ]';
	const page = await loadWith(
		code,
		{ lazy: 'export default 1;' },
		{ before: `${ before }; window.own = ${ own };` }
	);
	await expect.poll( () => page.wp.data.select( 'shop' ).getCount() ).toBe( 1 );
	for ( const version of [ 'new', 'newer' ] ) {
		await page.patch( { a: source( code, version ) } );
		expect( page.lines ).toEqual( [ '[block-refresh] Swapped block acme/a (src/a.js)' ] );
	}
	expect( page.run( `${ own }.every( ( it, index ) => it === own[ index ] )` ) ).toBe( true );
} );

describe( 'an edited handler of a hook', () => {
	const filter = ( hook ) => `addFilter( '${ hook }', 'acme/x', () => 'VERSION' );`;

	it.each( [
		[
			'another module has run',
			filter( 'acme.label' ),
			'acme.label',
			{
				index: "import './a'; import './b';",
				b: "export const label = wp.hooks.applyFilters( 'acme.label' );",
			},
		],
		[
			'another script ran as the page loaded',
			`addAction( 'shop.init', 'acme/x', ${ HEAR } );`,
			'shop.init',
			{},
			{ after: "wp.domReady( () => wp.hooks.doAction( 'shop.init' ) );" },
		],
		[
			'WordPress has run and keeps the result of',
			filter( 'editor.Autocomplete.completers' ),
			'editor.Autocomplete.completers',
		],
	] )( 'that %s reloads the page', async ( _, code, hook, others, options ) => {
		const page = await loadWith( code, others, options );
		page.wp.hooks.applyFilters( 'editor.Autocomplete.completers' );
		await page.patch( { a: source( code, 'new' ) }, { reloads: 1 } );
		expect( page.lines.join() ).toContain(
			`src/a.js hooks into ${ hook }, which has already run`
		);
	} );

	it( 'is hot if nothing has run it, or the update runs it again, and says when an event has', async () => {
		const code = `${ filter( 'acme.own' ) } ${ filter( 'editor.preSavePost' ) }
			window.label = wp.hooks.applyFilters( 'acme.own' );`;
		const page = await loadWith( code );
		await page.patch( { a: source( code, 'new' ) } );
		expect( page.window.label ).toBe( 'new' );
		expect( page.lines ).toEqual( [
			'[block-refresh] Swapped block acme/a, filter acme/x (src/a.js)',
		] );

		page.wp.hooks.applyFilters( 'editor.preSavePost' );
		await page.patch( { a: source( code, 'newer' ) } );
		expect( page.lines.join() ).toContain(
			'filter acme/x for the next run of editor.preSavePost'
		);
	} );
} );

it( "a library's dispose handler takes nothing away, even if the new version throws", async () => {
	const code = `import { remove } from 'hot-blocks';
		registerBlockStyle( 'acme/a', { name: 'fancy', label: 'VERSION' } );
		module.hot.accept(); module.hot.dispose( () => remove( 'acme/a' ) );`;
	const page = await loadWith( code, {
		'node_modules/hot-blocks/index.js': `module.exports = { remove( name ) {
			wp.blocks.unregisterBlockStyle( name, 'fancy' ); wp.blocks.unregisterBlockType( name ); } };`,
	} );
	const seen = [];
	const read = () => [
		page.wp.blocks.getBlockType( 'acme/a' )?.description,
		...page.wp.data
			.select( 'core/blocks' )
			.getBlockStyles( 'acme/a' )
			.map( ( it ) => it.label ),
	];
	page.wp.data.subscribe( () => seen.push( ...read() ), 'core/blocks' );

	await page.patch( { a: source( `${ code } missing();`, 'broken' ) } );
	expect( read() ).toEqual( [ 'old', 'old' ] );
	await page.patch( { a: source( code, 'new' ) } );
	expect( read() ).toEqual( [ 'new', 'new' ] );
	expect( new Set( seen ) ).toEqual( new Set( [ 'old', 'new' ] ) );
} );
