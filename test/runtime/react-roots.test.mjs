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

it( 'a component that throws as it is refreshed is reported, and the next save mends it', async () => {
	const app = ( body ) => `export default function App() { ${ body } }`;
	const page = await load( {
		index: "import App from './app'; createRoot( root ).render( createElement( App ) );",
		app: app( "return 'One';" ),
	} );
	await expect.poll( textOf( page ) ).toBe( 'One' );

	await page.patch( { app: app( "throw new Error( 'Render' );" ) } );
	expect( page.lines.join() ).toContain( '[block-refresh] Refreshed src/app.js' );
	await expect.poll( () => page.lines.join() ).toContain( 'Uncaught Error: Render' );
	await page.patch( { app: app( "return 'Two';" ) } );
	await expect.poll( textOf( page ) ).toBe( 'Two' );
} );
