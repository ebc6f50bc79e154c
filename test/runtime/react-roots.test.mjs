import { describe, expect, it } from 'vitest';
import { load } from './support/session.mjs';

const textOf = ( page ) => () => page.window.document.getElementById( 'root' ).textContent;
const APP = `export default function App( { label } ) {
	const [ count, setCount ] = useState( 0 );
	window.setCount = setCount;
	return label + ' ' + count;
}`;
const element = ( label ) => `createElement( App, { label: '${ label }' } )`;

describe.each( [
	[ 'at once', ( code ) => code ],
	[ 'in domReady', ( code ) => `domReady( () => { ${ code } } );` ],
	[ 'in a promise', ( code ) => `Promise.resolve().then( () => { ${ code } } );` ],
] )( 'a root that is made %s', ( _, when ) => {
	it( 'renders the new tree and keeps its state', async () => {
		const entry = ( label ) =>
			`import App from './app'; ${ when( `createRoot( root ).render( ${ element( label ) } );` ) }`;
		const page = await load( { index: entry( 'Old' ), app: APP } );
		await expect.poll( textOf( page ) ).toBe( 'Old 0' );
		page.run( 'setCount( 3 )' );

		await page.patch( { index: entry( 'New' ) } );
		await expect.poll( textOf( page ) ).toBe( 'New 3' );
		expect( page.lines.join() ).not.toContain( 'already been passed to createRoot' );
	} );
} );

describe( 'a root', () => {
	const entry = ( code ) => `import App from './app'; ${ code }`;
	const mount = ( label ) => `createRoot( root ).render( ${ element( label ) } );`;

	it( 'shows nothing of an edit that throws after rendering', async () => {
		const page = await load( { index: entry( mount( 'Old' ) ), app: APP } );
		await expect.poll( textOf( page ) ).toBe( 'Old 0' );
		await page.patch( { index: entry( `${ mount( 'Broken' ) } throw new Error( 'No' );` ) } );
		page.run( 'setCount( 3 )' );
		await expect.poll( textOf( page ) ).toBe( 'Old 3' );

		await page.patch( { index: entry( mount( 'New' ) ) } );
		await expect.poll( textOf( page ) ).toBe( 'New 3' );
	} );

	it( 'shows an edit that a broken file held back, once that is fixed', async () => {
		const sources = ( label, code ) => ( {
			mount: entry( mount( label ) ),
			other: `addFilter( 'a', 'a/b', String ); ${ code }`,
		} );
		const index = "import './mount'; import './other';";
		const page = await load( { index, app: APP, ...sources( 'Old', '' ) } );
		await page.patch( sources( 'New', "throw new Error( 'No' );" ) );
		await expect.poll( textOf( page ) ).toBe( 'Old 0' );
		await page.patch( sources( 'New', '// Fixed.' ) );
		await expect.poll( textOf( page ) ).toBe( 'New 0' );
	} );

	it.each( [
		[ 'the root', 'window.other = 1;' ],
		[ 'the call of render', 'createRoot( root );' ],
	] )( 'is emptied by an edit that deletes %s', async ( _, rest ) => {
		const page = await load( { index: entry( mount( 'Old' ) ), app: APP } );
		await expect.poll( textOf( page ) ).toBe( 'Old 0' );
		await page.patch( { index: entry( rest ) } );
		await expect.poll( textOf( page ) ).toBe( '' );

		await page.patch( { index: entry( mount( 'Back' ) ) } );
		await expect.poll( textOf( page ) ).toBe( 'Back 0' );
	} );
} );

it( 'a cleanup that throws as its root is unmounted does not leave the stores paused', async () => {
	const app = `export default function App() {
		wp.element.useLayoutEffect( () => () => { throw new Error( 'Cleanup' ); }, [] );
		return 'Mounted';
	}`;
	const entry = ( code ) => `import App from './app'; addFilter( 'a', 'a/b', String ); ${ code }`;
	const page = await load( {
		index: entry( 'createRoot( root ).render( createElement( App ) );' ),
		app,
	} );
	await expect.poll( textOf( page ) ).toBe( 'Mounted' );
	page.run( 'window.heard = 0; wp.data.subscribe( () => heard++, "core/blocks" );' );

	await page.patch( { index: entry( '' ) }, { reloads: 1 } );
	expect( page.lines.join() ).toMatch( /src\/index\.js could not be swapped \(Error: Cleanup\)/ );
	page.run( 'heard = 0; wp.blocks.setCategories( [] );' );
	expect( page.window.heard ).toBe( 1 );
} );

it( 'a subscriber that throws as an update ends leaves no store paused, and the update is reported', async () => {
	const entry = ( title ) =>
		`registerBlockType( 'acme/a', { apiVersion: 3, title: '${ title }' } );`;
	const page = await load( { index: entry( 'One' ) } );
	page.run( `
		wp.data.register( wp.data.createReduxStore( 'acme/later', {
			reducer: ( count = 0 ) => count + 1,
			actions: { add: () => ( { type: 'ADD' } ) },
		} ) );
		window.heard = 0;
		wp.data.subscribe( () => heard++, 'acme/later' );
		wp.data.subscribe( () => { throw new Error( 'Subscriber' ); }, 'core/blocks' );` );

	await page.patch( { index: entry( 'Two' ) } );
	expect( page.lines.join() ).toContain( 'Swapped block acme/a' );
	await expect.poll( () => page.lines.join() ).toContain( 'Uncaught Error: Subscriber' );
	page.run( 'heard = 0; wp.data.dispatch( "acme/later" ).add();' );
	expect( page.window.heard ).toBe( 1 );
} );

describe( 'a save that does not render', () => {
	const app = ( body ) => APP.replace( "return label + ' ' + count;", body );
	const entry = ( label ) =>
		`import App from './app'; createRoot( root ).render( ${ element( label ) } );`;
	const said = ( page ) => () =>
		page.lines.filter( ( it ) => it.startsWith( '[block-refresh]' ) ).join( '\n' );
	const noteOn = ( page ) => () =>
		page.window.document
			.querySelector( 'block-refresh-notes' )
			?.shadowRoot.querySelector( 'span' )?.textContent;
	const STAYS = 'failed to render, so the last working version stays.';

	async function open( sources, options ) {
		const page = await load( { index: entry( 'One' ), app: APP, ...sources }, options );
		await expect.poll( textOf( page ) ).toBe( 'One 0' );
		page.run( 'setCount( 3 )' );
		await expect.poll( textOf( page ) ).toBe( 'One 3' );
		return page;
	}

	it.each( [
		[ 'a render that throws', "throw new Error( 'No' );", 'Error: No', 'One 3' ],
		[ 'an object as a child', 'return { a: 1 };', 'Error: Objects are not valid', 'One 3' ],
		[ 'a missing component', 'return createElement( window.No );', 'Element type', 'One 3' ],
		// React has unmounted the tree before it tells of these.
		[ 'a wrong prop', "return createElement( 'p', { style: 'a' } );", 'Error', 'One 0' ],
		[
			'an effect that throws',
			"wp.element.useEffect( () => { throw new Error( 'No' ); } ); return 'Broken';",
			'Error: No',
			'One 0',
		],
	] )( 'is taken back for %s, and the next one applies', async ( _, body, error, shown ) => {
		const page = await open();
		await page.patch( { app: app( body ) } );
		await expect.poll( noteOn( page ) ).toContain( `src/app.js ${ STAYS }` );
		expect( noteOn( page )() ).toContain( error );
		expect( said( page )() ).not.toContain( 'Refreshed' );
		expect( textOf( page )() ).toBe( shown );

		await page.patch( { app: app( "return 'Two ' + count;" ) } );
		await expect.poll( textOf( page ) ).toBe( shown.replace( 'One', 'Two' ) );
		await expect.poll( noteOn( page ) ).toBeUndefined();
	} );

	it( "gives the root its last element back, if that was the entry's fault", async () => {
		const page = await open( { app: app( "return label.trim() + ' ' + count;" ) } );
		await page.patch( { index: entry( 'One' ).replace( "'One'", 'null' ) } );
		await expect.poll( noteOn( page ) ).toContain( `src/index.js ${ STAYS }` );
		expect( textOf( page )() ).toBe( 'One 0' );
	} );

	it( 'is shown once another file mends it, and is not blamed on the saves between', async () => {
		const other = ( value ) => `addFilter( 'a', 'a/b', () => ${ value } );`;
		const page = await open( {
			index: `import './other'; ${ entry( 'One' ) }`,
			other: other( 'null' ),
		} );
		await page.patch( { app: app( "return wp.hooks.applyFilters( 'a' ).title + count;" ) } );
		await expect.poll( noteOn( page ) ).toContain( STAYS );

		await page.patch( { other: other( 'undefined' ) } );
		await expect.poll( said( page ) ).toContain( 'src/app.js still fails to render' );
		expect( said( page )() ).toMatch( /Swapped .*src\/other\.js/ );
		expect( said( page )() ).not.toContain( 'failed' );
		expect( textOf( page )() ).toBe( 'One 3' );

		await page.patch( { other: other( "( { title: 'Two ' } )" ) } );
		await expect.poll( textOf( page ) ).toBe( 'Two 3' );
		await expect.poll( noteOn( page ) ).toBeUndefined();
	} );

	it( 'is not one whose component needs the props that its entry now passes', async () => {
		const page = await open();
		await page.patch( {
			index: entry( 'One' ).replace( "'One'", "[ 'Two' ]" ),
			app: app( "return label.join() + ' ' + count;" ),
		} );
		await expect.poll( said( page ) ).toContain( 'Refreshed' );
		expect( textOf( page )() ).toBe( 'Two 3' );
		expect( said( page )() ).not.toContain( 'failed' );
	} );

	it( 'is not one during which something else throws', async () => {
		const after = `
			const Crashed = () => { throw new Error( 'Crashed before' ); };
			wp.element.createRoot( document.createElement( 'p' ) ).render( React.createElement( Crashed ) );
			setInterval( () => { throw new Error( 'A timer' ); }, 5 );`;
		const page = await open( {}, { after } );
		await page.patch( { app: app( "return 'Two ' + count;" ) } );
		await expect.poll( said( page ) ).toBe( '[block-refresh] Refreshed src/app.js' );
		expect( page.lines.join() ).toMatch( /Crashed before[^]*A timer/ );
		expect( textOf( page )() ).toBe( 'Two 3' );
	} );

	it( 'reloads the page if Fast Refresh has not reached a mounted component', async () => {
		const after = '__REACT_DEVTOOLS_GLOBAL_HOOK__.onCommitFiberRoot = () => {};';
		const page = await open( {}, { after } );
		await page.patch( { app: app( "return 'Two';" ) } );
		await expect.poll( () => page.reloads ).toBe( 1 );
		expect( textOf( page )() ).toBe( 'One 3' );
		expect( said( page )() ).toContain(
			'src/app.js changed a component that Fast Refresh did not reach'
		);
	} );
} );
