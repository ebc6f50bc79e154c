// What `npm run demo` invites a visitor to try. The tarball's test covers the callout's scripts.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { openEditor } from '../../support/editor.mjs';
import { eventually } from '../../support/eventually.mjs';
import { EXAMPLES, startExample } from '../../support/examples.mjs';
import { createProject, launchBrowser, root } from '../../support/index.mjs';
import { screenshot } from '../safety/page.mjs';
import { searchInserter, styleOf } from './editor.mjs';

let browser;
beforeAll( async () => {
	browser = await launchBrowser();
} );
afterAll( () => browser?.close() );

async function openCopy( name ) {
	const project = createProject( {}, { name } );
	fs.cpSync( path.join( root, 'examples', name ), project.dir, {
		recursive: true,
		filter: ( file ) => ! [ 'build', 'node_modules' ].includes( path.basename( file ) ),
	} );
	onTestFinished( () => project.remove() );
	expect(
		Object.keys( EXAMPLES[ name ].files ).filter( ( it ) => ! project.exists( it ) )
	).toEqual( [] );
	const { site, editorUrl, stop } = await startExample( name, project );
	onTestFinished( stop );
	const editor = await openEditor( browser, editorUrl );
	onTestFinished( () => editor.close() );
	onTestFailed( () => console.log( editor.logged( /./ ).join( '\n' ) ) );
	return { project, site, editor, page: editor.page };
}

function expectNoReload( tab ) {
	expect( tab.reloads() ).toBe( 0 );
	expect( tab.logged( /out of date/ ) ).toEqual( [] );
}

test( "the plugin's PHP and view module are hot", async () => {
	const { project, site, editor, page } = await openCopy( 'blocks' );
	await editor.canvas.getByText( '0 likes' ).waitFor();
	project.edit( 'src/likes/render.php', '</span>', '</span> so far' );
	await editor.canvas.getByText( 'so far' ).waitFor();

	const inserter = await searchInserter( editor, 'Cheers' );
	project.edit( 'src/likes/variations.php', "'Cheers'", "'Cheers again'" );
	await eventually( inserter.titles ).toContain( 'Cheers again' );
	project.edit( 'example-blocks.php', 'array_merge', 'array_mrege' );
	await page.locator( '.components-notice.is-error' ).waitFor();
	await screenshot( editor, 'demo-php-error' );
	project.edit( 'example-blocks.php', 'array_mrege', 'array_merge' );
	await page.locator( '.components-notice.is-error' ).waitFor( { state: 'detached' } );
	expectNoReload( editor );

	await editor.visit(
		`${ site.url }/?p=${ await editor.select( 'core/editor', 'getCurrentPostId' ) }`
	);
	await page.getByRole( 'button', { name: 'Like' } ).click();
	await page.getByText( '1 like' ).waitFor();
	project.edit( 'src/likes/view.js', '1 like', 'One fan' );
	await page.getByText( 'One fan' ).waitFor();
	await screenshot( editor, 'demo-view-module' );
	expectNoReload( editor );
} );

test( "the theme's theme.json, pattern and settings app are hot", async () => {
	const { project, site, editor, page } = await openCopy( 'theme' );
	const inserter = await searchInserter( editor, 'Welcome', 'Patterns' );
	project.edit( 'theme.json', '#ffffff', '#fff8e0' );
	await eventually( styleOf( editor.canvas.locator( 'body' ), 'backgroundColor' ) ).toBe(
		'rgb(255, 248, 224)'
	);
	project.edit( 'patterns/welcome.php', 'Title: Welcome', 'Title: Welcome back' );
	await eventually( inserter.titles ).toContain( 'Welcome back' );
	await screenshot( editor, 'demo-theme' );
	expectNoReload( editor );

	await editor.visit( `${ site.url }/wp-admin/themes.php?page=acme` );
	await page.getByLabel( 'Motto' ).fill( 'Kept' );
	project.edit( 'src/js/settings.tsx', 'label="Motto"', 'label="Slogan"' );
	expect( await page.getByLabel( 'Slogan' ).inputValue() ).toBe( 'Kept' );
	await screenshot( editor, 'demo-settings' );
	expectNoReload( editor );
} );
