// Two plugins on one page, each with its own dev server and its own copy of the runtime.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openPostEditor,
	startSite,
} from '../../support/index.mjs';
import { createContext } from '../blocks/context.mjs';
import { readState, startWriting } from '../blocks/editor-state.mjs';
import { blockFiles, index, inFolder } from '../blocks/fixture.mjs';
import { preset } from '../blocks/preset.mjs';

// Stands for a later WordPress that no longer hands out its registry of stores.
const HIDE_INTERNAL = `
add_action( 'enqueue_block_editor_assets', function () {
	if ( get_option( 'hide_internal' ) ) {
		wp_add_inline_script( 'wp-data', 'wp.data = { ...wp.data, use: undefined };' );
	}
} );`;

const projects = {};
let site, browser;

beforeAll( async () => {
	for ( const id of [ 'alpha', 'beta' ] ) {
		const filter = `wp.hooks.addFilter( 'test.both', 'test/both', ( text ) => text + '${ id } one,' );`;
		projects[ id ] = createProject(
			{
				'plugin.php': BLOCKS_PLUGIN + HIDE_INTERNAL,
				...inFolder( `src/${ id }`, {
					...blockFiles( id ),
					'index.js': `import './editor.css';${ index( filter ) }`,
					'editor.css': 'p { color: red; }',
				} ),
				...preset.files(),
			},
			{ name: id }
		);
	}
	await Promise.all( Object.values( projects ).map( preset.startDevServer ) );
	site = await startSite( { plugins: Object.values( projects ).map( ( { dir } ) => dir ) } );
	browser = await launchBrowser();
} );

afterAll( async () => {
	await browser?.close();
	await Promise.all( Object.values( projects ).map( ( project ) => project.remove() ) );
	await site?.stop();
} );

test( 'both are hot and keep their order, and a stylesheet is not called refreshed', async () => {
	const editor = await openPostEditor( browser, site );
	await startWriting( editor, 'test/alpha', '[unsaved]' );
	const before = await readState( editor );

	for ( const [ id, expected ] of [
		[ 'alpha', 'alpha two,beta one,' ],
		[ 'beta', 'alpha two,beta two,' ],
	] ) {
		const { swap, applyFilters } = createContext( id, projects[ id ], editor );
		await swap( 'index.js', ' one,', ' two,' );
		expect( await applyFilters( 'test.both' ) ).toBe( expected );
	}
	await editor.settle();
	expect( await readState( editor ) ).toEqual( before );
	expect( editor.logged( /already registered|out of date/ ) ).toEqual( [] );

	const { edit, logged } = createContext( 'alpha', projects.alpha, editor );
	edit( 'editor.css', 'red', 'blue' );
	await eventually( () => logged( /Reload all css|css reload/ ) ).not.toEqual( [] );
	expect( logged( /\[block-refresh\]/ ) ).toEqual( [
		expect.stringContaining( 'out of date: src/alpha/editor.css changed' ),
	] );
	await editor.close();
} );

test( 'where WordPress lacks an internal, an edit reloads once the post is saved, and says why', async () => {
	await site.php( `update_option( 'hide_internal', true );` );
	const editor = await openPostEditor( browser, site );
	await startWriting( editor, 'test/alpha', '[unsaved]' );
	expect( editor.logged( /cannot find the stores of wp\.data/ ) ).toHaveLength( 1 );
	const { edit, blockType } = createContext( 'alpha', projects.alpha, editor );

	edit( 'index.js', 'first', 'second' );
	await eventually( () => editor.logged( /Waiting to reload/ ) ).toHaveLength( 1 );
	expect( editor.reloads() ).toBe( 0 );
	await editor.page.evaluate( () => void wp.data.dispatch( 'core/editor' ).savePost() );
	await eventually( editor.reloads ).toBe( 1 );
	await editor.ready();

	expect( editor.lines ).toContainEqual( {
		type: 'warning',
		text: expect.stringMatching(
			/Reloaded the page: src\/alpha\/index\.js .*this version of WordPress/
		),
		reloads: 1,
	} );
	expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
	await eventually( editor.content ).toContain( '[unsaved]' );
} );
