import { describe, expect, it } from 'vitest';
import { block, load } from './support/session.mjs';

const typeOf = ( page ) => page.wp.blocks.getBlockType( 'acme/a' );
const textOf = ( page ) => page.window.document.getElementById( 'root' ).textContent;
const mount = ( page, component ) =>
	page.run(
		`wp.element.createRoot( root ).render( wp.element.createElement( ${ component } ) );`
	);

// Renders a block's `edit` as the editor does: looked up again when the store changes.
const EDITOR = `() => wp.element.createElement(
	wp.data.useSelect( ( select ) => select( 'core/blocks' ).getBlockType( 'acme/a' ).edit ) )`;
const counter = ( text ) =>
	`const [ count, setCount ] = useState( 0 ); window.setCount = setCount; return '${ text } ' + count;`;

describe( 'block types', () => {
	const metadata = {
		name: 'acme/a',
		apiVersion: 3,
		title: 'Card',
		description: 'A card',
		attributes: { size: { type: 'number' } },
	};
	const fromServer = {
		...metadata,
		description: 'Eine Karte',
		attributes: { ...metadata.attributes, lock: { type: 'object' } },
	};
	const before = `wp.blocks.unstable__bootstrapServerSideBlockDefinitions( { 'acme/a': ${ JSON.stringify( fromServer ) } } );`;
	const index = "import metadata from './block.json'; registerBlockType( metadata.name, {} );";

	it( "keep the server's definition, with the edit to block.json on top", async () => {
		const page = await load( { index, 'block.json': metadata }, { before } );
		await page.patch( { index: `${ index } // Edited.` } );
		expect( typeOf( page ).description ).toBe( 'Eine Karte' );

		await page.patch( {
			'block.json': { ...metadata, title: 'Tile', attributes: { tone: { type: 'string' } } },
		} );
		expect( typeOf( page ) ).toMatchObject( { title: 'Tile', description: 'Eine Karte' } );
		expect( Object.keys( typeOf( page ).attributes ) ).toEqual( [ 'tone', 'lock' ] );

		await page.patch( { 'block.json': { ...metadata, name: 'acme/b' } } );
		expect( typeOf( page ) ).toBeUndefined();
		expect( page.wp.blocks.getBlockType( 'acme/b' ).description ).toBe( 'Eine Karte' );
	} );

	it( 'reload for a key of block.json that only the server reads', async () => {
		const page = await load( { index, 'block.json': metadata }, { before } );
		await page.patch(
			{ 'block.json': { ...metadata, style: 'file:./a.css' } },
			{ reloads: 1 }
		);
		expect( page.lines.join() ).toContain(
			'src/block.json changed "style", which only the server reads'
		);
	} );

	it( 'are named without the variations that a filter has only made again', async () => {
		// Core's Navigation Link block has such a filter.
		const other = `
			wp.hooks.addFilter( 'blocks.registerBlockType', 'other/active', ( settings ) => ( {
				...settings,
				variations: settings.variations.map( ( it ) => ( { ...it, isActive: () => true } ) ),
			} ) );
			wp.blocks.registerBlockType( 'other/link', { apiVersion: 3, title: 'Link', variations: [ { name: 'post' } ] } );`;
		const source = ( title ) =>
			`addFilter( 'blocks.registerBlockType', 'acme/keep', ( it ) => it );
			${ block( 'a', `variations: [ { name: 'wide', title: '${ title }' } ]` ) }`;
		const page = await load( { index: source( 'One' ) }, { before: other } );
		await page.patch( { index: source( 'Two' ) } );
		expect( page.lines ).toEqual( [
			'[block-refresh] Swapped block acme/a, filter acme/keep, variation wide of acme/a (src/index.js)',
		] );
	} );

	it( 'stay without a style that another plugin has removed', async () => {
		const source = ( text ) =>
			block( 'a', `title: '${ text }', styles: [ { name: 'one' }, { name: 'two' } ]` );
		const after = "wp.blocks.unregisterBlockStyle( 'acme/a', 'one' );";
		const page = await load( { index: source( 'A' ) }, { after } );
		await page.patch( { index: source( 'B' ) } );
		const styles = page.wp.data.select( 'core/blocks' ).getBlockStyles( 'acme/a' );
		expect( styles ).toMatchObject( [ { name: 'two' } ] );
	} );

	it( 'come back as the default block', async () => {
		const page = await load(
			{ index: "unregisterBlockType( 'other/text' );" },
			{
				before: `wp.blocks.registerBlockType( 'other/text', { apiVersion: 3, title: 'Text' } );
				wp.blocks.setDefaultBlockName( 'other/text' );`,
			}
		);
		expect( page.wp.blocks.getDefaultBlockName() ).toBeNull();
		await page.patch( { index: '' } );
		expect( page.wp.blocks.getDefaultBlockName() ).toBe( 'other/text' );
	} );

	it.each( [
		[ 'an arrow function', ( body ) => `edit: () => { ${ body } }` ],
		[ 'a method', ( body ) => `edit() { ${ body } }` ],
	] )(
		'keep the state of an inline edit that is %s, until its hooks change',
		async ( _, edit ) => {
			const page = await load( { index: block( 'a', edit( counter( 'one' ) ) ) } );
			mount( page, EDITOR );
			await expect.poll( () => textOf( page ) ).toBe( 'one 0' );
			page.window.setCount( 7 );

			for ( const text of [ 'two', 'three' ] ) {
				await page.patch( { index: block( 'a', edit( counter( text ) ) ) } );
				await expect.poll( () => textOf( page ) ).toBe( `${ text } 7` );
			}
			await page.patch( {
				index: block( 'a', edit( `useState(); ${ counter( 'four' ) }` ) ),
			} );
			await expect.poll( () => textOf( page ) ).toBe( 'four 0' );
		}
	);

	it( 'show the right edit when the source goes back to an earlier one', async () => {
		const source = ( name ) =>
			`import { edits } from './edits'; ${ block( 'a', `edit: edits.${ name }` ) }`;
		const page = await load( {
			index: source( 'one' ),
			edits: "export const edits = { one: () => 'one', two: () => 'two' };",
		} );
		mount( page, EDITOR );
		for ( const name of [ 'two', 'one', 'two' ] ) {
			await page.patch( { index: source( name ) } );
			await expect.poll( () => textOf( page ) ).toBe( name );
		}
	} );

	it( 'serialise with the newest Save, and the newest components inside it', async () => {
		const save = ( tag ) =>
			`import { Label } from './label'; export default function Save() { return createElement( '${ tag }', {}, createElement( Label ) ); }`;
		const label = ( text ) => `export const Label = () => '${ text }';`;
		const page = await load( {
			index: `import save from './save'; ${ block( 'a', 'save' ) }`,
			save: save( 'p' ),
			label: label( 'one' ),
		} );
		const markup = () => page.wp.blocks.getSaveContent( 'acme/a', {} );

		await page.patch( { label: label( 'two' ) } );
		expect( markup() ).toBe( '<p>two</p>' );
		await page.patch( { save: save( 'div' ) } );
		expect( markup() ).toBe( '<div>two</div>' );
	} );
} );

describe( 'filters', () => {
	it( 'that did not change are not announced again', async () => {
		const source = ( text ) =>
			`import { same } from './same'; addFilter( 'x', 'acme/same', same ); ${ block( 'a', `title: '${ text }'` ) }`;
		const page = await load( {
			index: source( 'A' ),
			same: 'export const same = ( it ) => it;',
		} );
		const announced = [];
		for ( const action of [ 'hookAdded', 'hookRemoved' ] ) {
			page.wp.hooks.addAction( action, 'test/spy', ( name ) => announced.push( name ) );
		}
		await page.patch( { index: source( 'B' ) } );
		expect( announced ).not.toContain( 'x' );
	} );

	it( 'that a component adds as an update renders it leave the stores working', async () => {
		const edit = ( text ) =>
			`export default function Edit() { addFilter( 'x', 'acme/x', String ); return '${ text }'; }`;
		const index = `import edit from './edit'; ${ block( 'a', 'edit' ) }`;
		const page = await load( { index, edit: edit( 'one' ) } );
		mount( page, EDITOR );
		await expect.poll( () => textOf( page ) ).toBe( 'one' );
		await page.patch( { edit: edit( 'two' ) } );

		page.run( `wp.data.use( ( registry ) => registry.batch( () => {} ) );
				wp.data.dispatch( 'core/blocks' ).addBlockTypes( { name: 'acme/a', edit: () => 'three' } );` );
		await expect.poll( () => textOf( page ) ).toBe( 'three' );
	} );

	it( 'of a component keep the state of what they wrap', async () => {
		const source = ( text ) =>
			`addFilter( 'editor.BlockEdit', 'acme/hoc', ( Inner ) => () => [ '${ text } ', createElement( Inner, { key: 1 } ) ] );`;
		const page = await load( { index: source( 'one' ) } );
		mount(
			page,
			`wp.hooks.applyFilters( 'editor.BlockEdit', () => { const { useState } = React; ${ counter( 'inner' ) } } )`
		);
		await expect.poll( () => textOf( page ) ).toBe( 'one inner 0' );
		page.window.setCount( 7 );
		for ( const text of [ 'two', 'three' ] ) {
			await page.patch( { index: source( text ) } );
			await expect.poll( () => textOf( page ) ).toBe( `${ text } inner 7` );
		}
	} );
} );

describe( 'a data store', () => {
	it( 'keeps its state, and mounted components and old actions follow it', async () => {
		const source = ( step, text ) => `register( createReduxStore( 'acme/count', {
			reducer: ( state = { count: 0 }, { type } ) => type === 'ADD' ? { count: state.count + ${ step } } : state,
			actions: { add: () => ( { type: 'ADD' } ) },
			selectors: { label: ( { count } ) => '${ text } ' + count },
		} ) );`;
		const page = await load( { index: source( 1, 'one' ) } );
		mount(
			page,
			"() => wp.data.useSelect( ( select ) => select( 'acme/count' ).label(), [] )"
		);
		const { add } = page.wp.data.dispatch( 'acme/count' );
		add();
		await expect.poll( () => textOf( page ) ).toBe( 'one 1' );

		await page.patch( { index: source( 10, 'two' ) } );
		await expect.poll( () => textOf( page ) ).toBe( 'two 1' );
		add();
		await page.patch( { index: source( 100, 'three' ) } );
		page.wp.data.dispatch( 'acme/count' ).add();
		await expect.poll( () => textOf( page ) ).toBe( 'three 111' );
	} );
} );

describe( 'an editor plugin', () => {
	it( 'keeps its place and its state', async () => {
		const source = ( text ) =>
			`registerPlugin( 'mine', { render: () => { ${ counter( text ) } } } );`;
		const page = await load(
			{ index: source( 'one' ) },
			{ after: "wp.plugins.registerPlugin( 'other', { render: () => '!' } );" }
		);
		mount( page, 'wp.plugins.PluginArea' );
		await expect.poll( () => textOf( page ) ).toBe( 'one 0!' );
		page.window.setCount( 7 );
		await page.patch( { index: source( 'two' ) } );
		await expect.poll( () => textOf( page ) ).toBe( 'two 7!' );
	} );
} );

describe( 'a name that an edit frees', () => {
	const store = ( version ) =>
		`register( createReduxStore( 'acme/a', { reducer: () => 0, selectors: { version: () => '${ version }' } } ) );`;

	it( 'goes to each refused store in turn', async () => {
		const page = await load( {
			index: "import './a'; import './b'; import './c';",
			a: store( 'a' ),
			b: store( 'b' ),
			c: store( 'c' ),
		} );
		const version = () => page.wp.data.select( 'acme/a' ).version();
		await page.patch( { a: block( 'a' ) } );
		expect( version() ).toBe( 'b' );
		await page.patch( { b: block( 'b' ) } );
		expect( version() ).toBe( 'c' );
	} );

	it( 'goes back to a store that had been replaced', async () => {
		const page = await load( {
			index: "import './a'; import './b';",
			a: block( 'a' ),
			b: store( 'b' ),
		} );
		const version = () => page.wp.data.select( 'acme/a' ).version();
		await page.patch( { a: store( 'a' ) } );
		expect( version() ).toBe( 'a' );
		await page.patch( { a: block( 'a' ) } );
		expect( version() ).toBe( 'b' );
	} );

	it( 'goes back to an equal block, which gets the filters that it has missed', async () => {
		const page = await load( {
			index: "import './a'; import './b';",
			a: block( 'c' ),
			b: block( 'a' ),
		} );
		await page.patch( { a: block( 'a' ) } );
		await page.patch( {
			a: "addFilter( 'blocks.registerBlockType', 'acme/filter', ( it ) => ( { ...it, title: 'filtered' } ) );",
		} );
		expect( page.wp.blocks.getBlockType( 'acme/a' ).title ).toBe( 'filtered' );
	} );

	it( 'goes to a style for several blocks, which the others do not get again', async () => {
		const page = await load( {
			index: "import './a'; import './b';",
			a: "registerBlockStyle( 'acme/b', { name: 'x', label: 'first' } );",
			b: `registerBlockStyle( [ 'acme/a', 'acme/b' ], { name: 'x', label: 'second' } );
				unregisterBlockStyle( 'acme/a', 'x' );`,
		} );
		await page.patch( { a: block( 'c' ) } );
		const labels = ( name ) =>
			[ ...page.wp.data.select( 'core/blocks' ).getBlockStyles( name ) ].map(
				( it ) => it.label
			);
		expect( [ labels( 'acme/a' ), labels( 'acme/b' ) ] ).toEqual( [ [], [ 'second' ] ] );
	} );
} );

it( 'keeps the order of what two other scripts register before and after the DOM is ready', async () => {
	const plugin = ( name ) => `wp.plugins.registerPlugin( '${ name }', { render: () => null } );`;
	const page = await load(
		{ index: "registerPlugin( 'late', { render: () => null } );" },
		{ before: `wp.domReady( () => { ${ plugin( 'late' ) } } );`, after: plugin( 'early' ) }
	);
	await page.patch( { index: block( 'a' ) } );
	expect( [ ...page.wp.plugins.getPlugins() ].map( ( it ) => it.name ) ).toEqual( [
		'early',
		'late',
	] );
} );
