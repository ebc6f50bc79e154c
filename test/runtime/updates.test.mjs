import { describe, expect, it } from 'vitest';
import { createCompiler } from './support/compiler.mjs';
import { loadPage } from './support/page.mjs';
import { block, load, toFiles } from './support/session.mjs';

const names = ( page ) => [ ...page.wp.blocks.getBlockTypes() ].map( ( { name } ) => name );
const title = ( page, name = 'a' ) => page.wp.blocks.getBlockType( `acme/${ name }` )?.title;
const ran = ( name ) => `( window.ran ??= [] ).push( '${ name }' );`;
const titled = ( text, name = 'a' ) => block( name, `title: '${ text }'` );

describe( 'an update', () => {
	it( 'swaps a block in place, runs no other module and says what it did', async () => {
		const page = await load( {
			index: `import './a'; import './b'; ${ ran( 'index' ) }`,
			a: block( 'a' ) + ran( 'a' ),
			b: block( 'b' ) + ran( 'b' ),
		} );
		page.window.ran = [];
		await page.patch( { a: titled( 'New' ) + ran( 'a' ) } );

		expect( title( page ) ).toBe( 'New' );
		expect( names( page ) ).toEqual( [ 'acme/a', 'acme/b' ] );
		expect( page.window.ran ).toEqual( [ 'a' ] );
		expect( page.lines ).toEqual( [ '[block-refresh] Swapped block acme/a (src/a.js)' ] );
	} );

	it( 'notifies subscribers once, and never of the state in between', async () => {
		const page = await load( { index: block( 'a' ) + block( 'b' ) } );
		const seen = [];
		page.wp.data.subscribe(
			() => seen.push( [ title( page ), title( page, 'b' ) ] ),
			'core/blocks'
		);
		await page.patch( { index: titled( 'A2' ) + titled( 'B2', 'b' ) } );
		expect( seen ).toEqual( [ [ 'A2', 'B2' ] ] );
	} );

	it( 'swaps only the block that changed in a require.context loop', async () => {
		const settings = ( name, text ) =>
			`export const name = 'acme/${ name }'; export const settings = { apiVersion: 3, title: '${ text }' };`;
		const page = await load( {
			index: `const context = require.context( './blocks', true, /index\\.js$/ );
				context.keys().map( context ).forEach( ( it ) => registerBlockType( it.name, { ...it.settings } ) );`,
			'blocks/a/index.js': settings( 'a', 'A' ),
			'blocks/c/index.js': settings( 'c', 'C' ),
		} );
		const untouched = page.wp.blocks.getBlockType( 'acme/c' );

		await page.patch( { 'blocks/a/index.js': settings( 'a', 'A2' ) } );
		expect( page.lines ).toEqual( [
			'[block-refresh] Swapped block acme/a (src/blocks/a/index.js)',
		] );
		await page.patch( { 'blocks/b/index.js': settings( 'b', 'B' ) } );
		expect( names( page ) ).toEqual( [ 'acme/a', 'acme/b', 'acme/c' ] );
		await page.patch( { 'blocks/a': null, 'blocks/a/index.js': null } );
		expect( names( page ) ).toEqual( [ 'acme/b', 'acme/c' ] );
		expect( page.wp.blocks.getBlockType( 'acme/c' ) ).toBe( untouched );
	} );

	it( 'leaves no importer with an old export, even in a cycle through the entry', async () => {
		const index = ( value ) =>
			`import { read } from './reader'; export const value = '${ value }'; ${ block( 'a', 'title: read()' ) }`;
		const page = await load( {
			index: index( 'one' ),
			reader: "import { value } from './index'; export const read = () => value;",
		} );
		await page.patch( { index: index( 'two' ) } );
		expect( title( page ) ).toBe( 'two' );
		await page.patch( { index: index( 'three' ) } );
		expect( title( page ) ).toBe( 'three' );
	} );

	it( 'finds a library by its global, and reloads only if its exports change', async () => {
		const index = ( text, version ) =>
			`export { word } from './word'; export const version = ${ version }; ${ titled( text ) }`;
		const page = await load(
			{ index: index( 'One', 1 ), word: "export const word = () => 'word';" },
			{ library: { type: 'window', name: [ 'acme', '[name]' ] } }
		);
		await page.patch( { index: index( 'Two', 1 ) } );
		expect( title( page ) ).toBe( 'Two' );
		await page.patch( { index: index( 'Three', 2 ) }, { reloads: 1 } );
		expect( title( page ) ).toBe( 'Two' );
		expect( page.lines.join() ).toContain( 'changes the export acme.index.version' );
	} );

	it( 'works in .mjs and CommonJS files', async () => {
		const commonJs = ( text ) =>
			`const { registerBlockType } = require( '@wordpress/blocks' ); ${ titled( text, 'b' ) } module.exports = {};`;
		const page = await load( {
			index: "import './a.mjs'; import './b';",
			'a.mjs': block( 'a' ),
			b: commonJs( 'B' ),
		} );
		await page.patch( { 'a.mjs': titled( 'A2' ), b: commonJs( 'B2' ) } );
		expect( [ title( page ), title( page, 'b' ) ] ).toEqual( [ 'A2', 'B2' ] );
	} );

	it( 'swaps a block in a dynamic import, also when its importer changes', async () => {
		const page = await load( { index: "import( './a' );", a: block( 'a' ) } );
		await expect.poll( () => title( page ) ).toBe( 'a' );
		await page.patch( { a: titled( 'A2' ) } );
		expect( title( page ) ).toBe( 'A2' );
		await page.patch( { index: `import( './a' ); ${ block( 'b' ) }` } );
		expect( names( page ) ).toEqual( [ 'acme/b', 'acme/a' ] );
	} );

	it( 'reloads the page if its file is gone', async () => {
		const page = await load( { index: block( 'a' ) } );
		const { project, compile } = page.build;
		project.write( toFiles( { index: titled( 'New' ) } ) );
		const { assets } = ( await compile() ).compilation;
		const update = Object.keys( assets ).find( ( name ) => /^index.*hot-update/.test( name ) );
		project.write( { [ `build/${ update }` ]: null } );

		await expect( page.update() ).rejects.toThrow( 'Loading hot update chunk' );
		await page.settle();
		expect( page.reloads ).toBe( 1 );
		expect( page.lines.join() ).toContain( `${ update } could not be loaded` );
	} );

	it( 'gets along with hand-written hot code', async () => {
		const source = ( text ) => `${ titled( text ) }
			if ( module.hot ) {
				module.hot.accept();
				module.hot.dispose( () => unregisterBlockType( 'acme/a' ) );
			}`;
		const page = await load( {
			index: "import './a'; import './b';",
			a: source( 'A' ),
			b: block( 'b' ),
		} );
		await page.patch( { a: source( 'A2' ) } );
		expect( page.lines ).toEqual( [ '[block-refresh] Swapped block acme/a (src/a.js)' ] );
		expect( names( page ) ).toEqual( [ 'acme/a', 'acme/b' ] );
	} );

	it( 'keeps the order between two plugins that each have a copy of the runtime', async ( test ) => {
		const source = ( text ) =>
			toFiles( { index: `addFilter( 'x', 'acme/same', ( it ) => it + '${ text }' );` } );
		const builds = [ 'a', 'b' ].map( ( name ) => createCompiler( source( name ), { name } ) );
		test.onTestFinished( () => Promise.all( builds.map( ( it ) => it.remove() ) ) );
		await Promise.all( builds.map( ( it ) => it.compile() ) );
		const page = await loadPage( builds );
		test.onTestFinished( page.close );

		for ( const [ index, text, expected ] of [
			[ 0, 'A', 'Ab' ],
			[ 1, 'B', 'AB' ],
			[ 0, '1', '1B' ],
		] ) {
			builds[ index ].project.write( source( text ) );
			await builds[ index ].compile();
			await page.update( builds[ index ] );
			expect( page.wp.hooks.applyFilters( 'x', '' ) ).toBe( expected );
		}
	} );
} );

describe( 'a call made later', () => {
	const helper = `export const add = ( name, title ) =>
		getBlockType( name ) || registerBlockType( name, { apiVersion: 3, title } );`;
	const schedulers = {
		domReady: ( code ) => `domReady( () => { ${ code } } );`,
		'a timer': ( code ) => `setTimeout( () => { ${ code } }, 10 );`,
		'a promise': ( code ) => `Promise.resolve().then( () => { ${ code } } );`,
		DOMContentLoaded: ( code ) =>
			`document.addEventListener( 'DOMContentLoaded', () => { ${ code } } );`,
	};

	it.each( Object.keys( schedulers ) )( 'from %s is swapped with no gap', async ( kind ) => {
		const later = schedulers[ kind ];
		const page = await load( { index: later( block( 'a' ) ) } );
		await expect.poll( () => title( page ) ).toBe( 'a' );
		const seen = [];
		page.wp.data.subscribe( () => seen.push( title( page ) ), 'core/blocks' );
		await page.patch( { index: later( titled( 'New' ) ) } );
		await expect.poll( () => seen ).toEqual( [ 'New' ] );
	} );

	it.each( [ 'domReady', 'a timer', 'a promise' ] )(
		'from %s through a helper is swapped',
		async ( kind ) => {
			const index = ( text ) =>
				`import { add } from './helper'; ${ schedulers[ kind ]( `add( 'acme/a', '${ text }' );` ) }`;
			const page = await load( { index: index( 'Old' ), helper } );
			await expect.poll( () => title( page ) ).toBe( 'Old' );
			await page.patch( { index: index( 'New' ) } );
			await expect.poll( () => title( page ) ).toBe( 'New' );
		}
	);

	it( 'does not register once its module was replaced', async () => {
		const page = await load( {
			index: `window.late = () => { ${ block( 'old' ) } }; ${ block( 'a' ) }`,
		} );
		await page.patch( { index: block( 'a' ) } );
		page.window.late();
		expect( names( page ) ).toEqual( [ 'acme/a' ] );
	} );

	it( 'on every render leaves nothing behind', async () => {
		const source = ( text ) =>
			`window.render = () => addFilter( 'x', 'acme/render', () => '${ text }' ); ${ block( 'a' ) }`;
		const page = await load( { index: source( 'old' ) } );
		page.window.render();
		page.window.render();
		await page.patch( { index: source( 'new' ) } );
		page.window.render();
		expect( page.wp.hooks.filters.x.handlers ).toHaveLength( 1 );
		expect( page.wp.hooks.applyFilters( 'x' ) ).toBe( 'new' );
	} );
} );

describe( 'a broken edit', () => {
	it.each( [
		[ 'a syntax error', 'const = ;' ],
		[ 'a throw half-way', `${ titled( 'Half' ) } throw new Error( 'boom' );` ],
		[ 'a throw in domReady', `${ titled( 'Half' ) } domReady( () => missing() );` ],
		[
			'a filter that throws',
			`${ titled( 'Half' ) } addFilter( 'blocks.registerBlockType', 'acme/f', () => missing() );`,
		],
	] )(
		'such as %s keeps the last working version until the next good save',
		async ( _, broken ) => {
			const page = await load( {
				index: "import './a'; import './b';",
				a: block( 'a' ),
				b: block( 'b' ),
			} );
			const working = page.wp.blocks.getBlockType( 'acme/a' );
			await page.patch( { a: broken } );
			expect( page.wp.blocks.getBlockType( 'acme/a' ) ).toBe( working );
			expect( page.lines.join() ).toContain(
				'src/a.js failed, so the last working version stays.'
			);

			await page.patch( { b: titled( 'B2', 'b' ), a: titled( 'Fixed' ) } );
			expect( [ title( page ), title( page, 'b' ) ] ).toEqual( [ 'Fixed', 'B2' ] );
			expect( names( page ) ).toEqual( [ 'acme/a', 'acme/b' ] );
		}
	);

	it( 'holds back the files saved with it, and applies them with the fix', async () => {
		const page = await load( {
			index: "import './a'; import './b';",
			a: block( 'a' ),
			b: `import { text } from './text'; ${ block( 'b', 'title: text' ) }`,
			text: "export const text = 'B';",
		} );
		await page.patch( { a: titled( 'A2' ), text: 'export const = ;' } );
		expect( [ title( page ), title( page, 'b' ) ] ).toEqual( [ 'a', 'B' ] );
		await page.patch( { text: "export const text = 'B2';" } );
		expect( [ title( page ), title( page, 'b' ) ] ).toEqual( [ 'A2', 'B2' ] );
	} );
} );

describe( 'side effects', () => {
	it( 'are undone where the runtime knows how', async () => {
		const source = ( text ) => `${ block( 'a' ) }
			window.addEventListener( 'ping', () => heard.push( 'listener ${ text }' ) );
			subscribe( () => heard.push( 'subscriber ${ text }' ), 'core/rich-text' );
			setInterval( () => ( window.ticks ??= [] ).push( '${ text }' ), 1 );`;
		const page = await load( { index: source( 'old' ) }, { before: 'window.heard = [];' } );
		await page.patch( { index: source( 'new' ) } );

		page.run( `heard.length = 0; window.ticks = []; dispatchEvent( new Event( 'ping' ) );
			wp.richText.registerFormatType( 'x/y', { title: 'Y', tagName: 'y', className: null } );` );
		expect( [ ...page.window.heard ] ).toEqual( [ 'listener new', 'subscriber new' ] );
		await expect.poll( () => page.window.ticks.length ).toBeGreaterThan( 3 );
		expect( page.window.ticks ).not.toContain( 'old' );
	} );

	it.each( [
		[
			"wp.element[ 'create' + 'Root' ]( root.appendChild( new Image() ) );",
			'calls wp.element.createRoot',
		],
		[ "document.body.append( document.createElement( 'p' ) );", 'adds elements to the page' ],
		[
			"wp.domReady( () => document.body.append( document.createElement( 'p' ) ) );",
			'adds elements to the page',
		],
		[ "wp.blocks[ 'set' + 'Categories' ]( [ { slug: 'x' } ] );", 'changes block categories' ],
		[
			"addFilter( 'plugins.registerPlugin', 'a/b', ( it ) => it ); registerPlugin( 'a', { render() {} } );",
			'hooks into plugins.registerPlugin, which has already run',
		],
		[ '// @block-refresh reload', 'asks for it' ],
		[ '// @block-refresh skip', 'calls registerBlockType but is not transformed' ],
		[
			"unregisterBlockType( 'acme/none' ); window.wp.hooks[ 'add' + 'Filter' ]( 'x', 'a/b', String );",
			'changes filters or actions',
		],
	] )( 'such as %s reload the page, which then says why', async ( code, cause ) => {
		const sources = { index: "import './a'; import './b';", b: block( 'b' ) };
		const page = await load( { ...sources, a: `${ code }\n${ block( 'a' ) }` } );
		await page.patch( { a: `${ code }\n${ titled( 'New' ) }` }, { reloads: 1 } );

		const reloaded = await page.loadAgain( { storage: { ...page.window.sessionStorage } } );
		expect( reloaded.lines.join() ).toContain( `Reloaded the page: src/a.js ${ cause }` );
	} );

	it( 'reload the page when they are all that a module does', async () => {
		const page = await load( {
			index: `import './patch'; ${ block( 'a' ) }`,
			patch: 'window.x = 1;',
		} );
		await page.patch( { patch: 'window.y = 1;' }, { reloads: 1 } );
		expect( page.lines.join() ).toContain(
			'src/patch.js exports nothing and registers nothing'
		);
	} );

	it( 'reload the page when an edit needs a script that it has not loaded', async () => {
		const page = await load( { index: block( 'a' ) } );
		const index = `import { addQueryArgs } from '@wordpress/url'; ${ block( 'a', "title: addQueryArgs( 'a' )" ) }`;
		await page.patch( { index }, { reloads: 1 } );
		expect( page.lines.join() ).toContain(
			'src/index.js imports @wordpress/url, which this page has not loaded'
		);
	} );

	it( 'reload the page when other code holds a copy of the block', async () => {
		const after =
			"wp.blocks.registerBlockType( 'acme/a', { ...wp.blocks.unregisterBlockType( 'acme/a' ) } );";
		const page = await load( { index: block( 'a' ) }, { after } );
		await page.patch( { index: titled( 'New' ) }, { reloads: 1 } );
		expect( page.lines.join() ).toContain(
			'registers block acme/a, which other code then replaces'
		);
	} );
} );
