// The example plugin, outside the checkout, with the package installed from its tarball.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { openEditor } from '../support/editor.mjs';
import { linkWpScripts, startExample } from '../support/examples.mjs';
import { createProject, launchBrowser, root, run, wpScripts } from '../support/index.mjs';
import { readState } from './blocks/editor-state.mjs';
import { WEBPACK_CONFIG } from './webpack/projects.mjs';

/** A map from path to bytes. */
const readFolder = ( dir ) =>
	Object.fromEntries(
		fs
			.readdirSync( dir, { recursive: true } )
			.filter( ( file ) => fs.statSync( path.join( dir, file ) ).isFile() )
			.map( ( file ) => [ file, fs.readFileSync( path.join( dir, file ), 'latin1' ) ] )
	);

const exampleDir = path.join( root, 'examples', 'blocks' );
const exampleFile = ( file ) => ( { [ file ]: fs.readFileSync( path.join( exampleDir, file ) ) } );
let project, stockBuild, example, browser;

async function build() {
	project.write( { build: null } );
	await project.run( wpScripts( 'build' ) );
	return readFolder( project.path( 'build' ) );
}

/** Packs a copy without `prepare`, which would build dist/ again under the other tests. */
async function installTarball() {
	const staging = createProject( {}, { name: 'pack' } );
	try {
		const cwd = staging.path( 'node_modules/wp-block-refresh' );
		await run( [ 'npm', 'pkg', 'delete', 'scripts.prepare' ], { cwd } );
		await run( [ 'npm', 'pack', '--pack-destination', project.dir ], { cwd } );
	} finally {
		await staging.remove();
	}
	const tarball = fs.readdirSync( project.dir ).find( ( name ) => name.endsWith( '.tgz' ) );
	project.write( { node_modules: null } );
	await project.run( [
		'npm',
		'install',
		'-D',
		'--prefer-offline',
		'--no-audit',
		`./${ tarball }`,
	] );
	linkWpScripts( project.dir );
}

beforeAll( async () => {
	project = createProject( exampleFile( 'example-blocks.php' ), {
		name: 'outside',
		parent: fs.realpathSync( os.tmpdir() ),
		withPackage: false,
	} );
	fs.cpSync( path.join( exampleDir, 'src' ), project.path( 'src' ), { recursive: true } );
	linkWpScripts( project.dir );
	stockBuild = await build();
	await installTarball();
} );

afterAll( async () => {
	await browser?.close();
	await example?.stop();
	await project?.remove();
} );

test( 'wp-scripts build is byte-identical with the preset and withBlockRefresh', async () => {
	expect( stockBuild[ path.join( 'callout', 'index.js' ) ] ).toContain( 'registerBlockType' );
	project.write( {
		'babel.config.js': `module.exports = { presets: [ 'wp-block-refresh/preset' ] };`,
		'webpack.config.js': WEBPACK_CONFIG,
	} );
	expect( await build() ).toEqual( stockBuild );
} );

test( 'every part of the example is hot', async () => {
	project.write( { 'babel.config.js': null, ...exampleFile( 'webpack.config.js' ) } );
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

	expect( editor.reloads() ).toBe( 0 );
	expect( await readState( editor ) ).toEqual( before );
	expect( await callout.textContent() ).toMatch( /\[unsaved\].*Cheers: 1/ );
} );
