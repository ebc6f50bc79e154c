// The example plugin, outside the checkout, with the package installed from its tarball.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { openEditor } from '../support/editor.mjs';
import { linkWpScripts, startExample } from '../support/examples.mjs';
import { outside, readFolder } from '../support/folders.mjs';
import { createProject, launchBrowser, root, wpScripts } from '../support/index.mjs';
import { NPM_INSTALL, packTarball } from '../support/toolchains.mjs';
import { readState } from './blocks/editor-state.mjs';
import { WEBPACK_CONFIG } from './webpack/projects.mjs';

const exampleDir = path.join( root, 'examples', 'blocks' );
const exampleFile = ( file ) => ( { [ file ]: fs.readFileSync( path.join( exampleDir, file ) ) } );
let project, stockBuild, example, browser;

async function build() {
	project.write( { build: null } );
	await project.run( wpScripts( 'build' ) );
	return readFolder( project.path( 'build' ) );
}

beforeAll( async () => {
	project = createProject( exampleFile( 'example-blocks.php' ), {
		name: 'outside',
		parent: outside,
		withPackage: false,
	} );
	fs.cpSync( path.join( exampleDir, 'src' ), project.path( 'src' ), { recursive: true } );
	linkWpScripts( project.dir );
	stockBuild = await build();
	project.write( { node_modules: null } );
	await project.run( [ ...NPM_INSTALL, await packTarball( project.dir ) ] );
	linkWpScripts( project.dir );
} );

afterAll( async () => {
	await browser?.close();
	await example?.stop();
	await project?.remove();
} );

test( 'wp-scripts build is byte-identical with the preset and withBlockRefresh', async () => {
	expect( stockBuild[ 'callout/index.js' ] ).toContain( 'registerBlockType' );
	project.write( {
		'babel.config.js': `module.exports = { presets: [ 'wp-block-refresh/preset' ] };`,
		'webpack.config.js': WEBPACK_CONFIG,
	} );
	expect( await build() ).toEqual( stockBuild );
} );

test( 'every part of the example is hot', async () => {
	project.write( { 'babel.config.js': null, 'webpack.config.js': null } );
	example = await startExample( 'blocks', project );
	browser = await launchBrowser();
	const editor = await openEditor( browser, example.editorUrl );
	onTestFailed( () => console.log( editor.logged( /./ ).join( '\n' ) ) );
	const { page, select } = editor;
	const name = 'example/callout';
	const callout = editor.canvas.locator( `[data-type="${ name }"]` ).first();
	const edit = ( file, ...change ) => project.edit( `src/callout/${ file }`, ...change );

	await callout.getByText( 'Claps: 0' ).click();
	await callout.locator( 'p' ).click();
	await page.keyboard.insertText( '[unsaved]' );
	await eventually( editor.content ).toContain( '[unsaved]' );
	const before = await readState( editor );
	expect( before.blocks.map( ( block ) => block.isValid ) ).not.toContain( false );

	edit( 'edit.js', 'Claps:', 'Cheers:' );
	await callout.getByText( 'Cheers: 1' ).waitFor();

	edit( 'index.js', 'megaphone', 'bell' );
	await page.locator( '.block-editor-block-card .dashicons-bell' ).waitFor();

	edit( 'index.js', "'Outline'", "'Framed'" );
	await eventually( () => select( 'core/blocks', 'getBlockStyles', name ) ).toMatchObject( [
		{ label: 'Framed' },
		{ label: 'Rounded' },
	] );

	edit( 'index.js', "'Tip'", "'Hint'" );
	await eventually( () => select( 'core/blocks', 'getBlockVariations', name ) ).toMatchObject( [
		{ title: 'Hint' },
	] );

	edit( 'word-count.js', 'Words:', 'Word count:' );
	await page.getByText( 'Word count:' ).waitFor();

	edit( 'save.js', '<aside', '<aside role="note"' );
	await eventually( editor.content ).toContain( 'role="note"' );

	edit( 'style.scss', '12px', '3px' );
	await eventually( () =>
		callout.evaluate( ( node ) => getComputedStyle( node ).borderRadius )
	).toBe( '3px' );

	await editor.settle();
	expect( editor.reloads() ).toBe( 0 );
	expect( await readState( editor ) ).toEqual( before );
	expect( await callout.textContent() ).toMatch( /\[unsaved\].*Cheers: 1/ );
} );
