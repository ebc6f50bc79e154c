// Entries with `output.library`, and a script with no build that holds their exports.
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	createProject,
	launchBrowser,
	openPostEditor,
	openTab,
	startSite,
} from '../../support/index.mjs';
import { BUNDLERS } from '../webpack/hot.mjs';
import { bump } from '../webpack/projects.mjs';
import { CASES, FILES } from './cases.mjs';

let browser;
beforeAll( async () => void ( browser = await launchBrowser() ) );
afterAll( () => browser?.close() );

const namesWhere = ( isChosen ) => Object.keys( CASES ).filter( ( it ) => isChosen( CASES[ it ] ) );

describe.each( BUNDLERS )( '%s', ( _, start ) => {
	let project, server, site, tab;

	// The page may be reloading.
	const read = ( expression ) => () => tab.page.evaluate( expression ).catch( String );
	const fileOf = ( name ) => `src/${ CASES[ name ]?.edited ?? name }.js`;
	const raise = ( name, number ) =>
		project.edit( fileOf( name ), /Text \d+/g, `Text ${ number }` );
	/** The console says so before the reload, and again after it. */
	const reloadsFor = ( cause ) => () =>
		tab.logged( /Reloaded the page/ ).filter( ( it ) => it.includes( cause ) );

	beforeAll( async () => {
		project = createProject( FILES );
		[ server, site, tab ] = await Promise.all( [
			start( project ),
			startSite( { plugins: [ project.dir ] } ),
			openTab( browser ),
		] );
		await tab.visit( site.url );
		await tab.untilFollowing();
	} );

	afterEach( ( { task } ) => {
		if ( task.result.state === 'fail' ) {
			console.log(
				[ ...tab.logged( /./ ).slice( -6 ), server.output().slice( -500 ) ].join( '\n' )
			);
		}
	} );

	afterAll( async () => {
		await tab?.close();
		await site?.stop();
		await project?.remove();
	} );

	test.each( namesWhere( ( it ) => ! it.cause ) )(
		'%s is hot, twice in a row',
		async ( name ) => {
			const reloads = tab.reloads();
			await tab.page.evaluate( () => ( window.isAfterSave = true ) );
			for ( const number of [ 2, 3 ] ) {
				raise( name, number );
				await eventually( read( `seen.${ name }()` ) ).toMatch(
					new RegExp( `^(Text ${ number },?)+$` )
				);
			}
			expect( tab.reloads() ).toBe( reloads );
			expect( tab.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
		}
	);

	test( 'an entry that throws is rolled back, and its fix is hot', async () => {
		const reloads = tab.reloads();
		const fault = `throw new Error( 'Not yet' );`;
		project.edit( 'src/same.js', 'export const', `${ fault } export const` );
		await eventually( () => tab.logged( /Not yet/ ) ).not.toEqual( [] );
		project.write( { 'src/same.js': FILES[ 'src/same.js' ].replace( 'Text 1', 'Mended' ) } );
		await eventually( read( 'seen.same()' ) ).toBe( 'Mended' );
		expect( tab.reloads() ).toBe( reloads );
	} );

	test( 'a variable that changes after the update reloads the page then', async () => {
		const reloads = tab.reloads();
		raise( 'variable', 2 );
		await eventually( read( 'variableText' ) ).toBe( 'Text 2' );
		expect( tab.reloads() ).toBe( reloads );
		await tab.page.evaluate( () => dispatchEvent( new Event( 'acme' ) ) );
		await eventually( reloadsFor( 'the export acme.variable.clicks,' ) ).toHaveLength( 2 );
	} );

	test.each( namesWhere( ( it ) => it.cause ) )(
		'%s reloads, and names the export',
		async ( name ) => {
			const { edit = [ 'Text 1', 'Text 2' ], cause } = CASES[ name ];
			await tab.untilFollowing();
			project.edit( fileOf( name ), ...edit );
			await eventually( reloadsFor( `src/${ name }.js ${ cause }` ) ).toHaveLength( 2 );
			await eventually( read( `seen.${ name }()` ) ).toBe( 'Text 2' );
		}
	);

	async function loadBroken( source ) {
		project.write( { 'src/variable.js': `${ source } throw new Error( 'At load' );` } );
		await eventually( () => project.read( 'build/variable.js' ) ).toContain( 'At load' );
		await tab.visit( site.url );
		await tab.untilFollowing();
	}

	test( 'the fix of an entry that threw as the page loaded is hot if it has no exports', async () => {
		const source = `import { addFilter } from '@wordpress/hooks'; addFilter( 'late', 'acme/it', () => 'Mended' );`;
		await loadBroken( source.replace( 'Mended', 'Broken' ) );
		project.write( { 'src/variable.js': source } );
		await eventually( read( `wp.hooks.applyFilters( 'late', '' )` ) ).toBe( 'Mended' );
		await eventually( () => project.read( 'build/variable.js' ) ).not.toContain( 'At load' );
		expect( tab.reloads() ).toBe( 0 );
	} );

	test( 'an entry that threw as the page loaded has published nothing, so its fix reloads', async () => {
		await loadBroken( 'export const late = 1;' );
		project.write( { 'src/variable.js': 'export const late = 1;' } );
		await eventually( reloadsFor( 'the export acme.variable.late,' ) ).toHaveLength( 2 );
		await eventually( read( 'acme.variable.late' ) ).toBe( 1 );
	} );

	test( "in the editor, its own block is swapped, and another script's shows and saves the new components", async () => {
		const editor = await openPostEditor( browser, site, { content: '' } );
		onTestFinished( () => editor.close() );
		await editor.insertBlock( 'other/user' );
		const counter = editor.canvas.getByRole( 'button', { name: /clicks/ } );
		await counter.click();
		const before = await editor.content();
		expect( before ).toContain( '<i>Card 1</i><i>Card 1</i><br>' );

		const title = bump( project, 'src/blocks.js', 'Title ' );
		await eventually( () =>
			editor.page.evaluate( () => wp.blocks.getBlockType( 'acme/own' ).title )
		).toBe( title );
		const text = bump( project, 'src/blocks.js', 'Text ' );
		await eventually( () => counter.textContent() ).toBe( `${ text }, 1 clicks` );
		const card = bump( project, 'src/blocks.js', 'Card ' );
		await eventually( editor.content ).toBe( before.replaceAll( 'Card 1', card ) );
		expect( editor.reloads() ).toBe( 0 );
	} );
} );
