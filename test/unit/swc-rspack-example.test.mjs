import { cpSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createProject, root, toolCommand } from '../support/index.mjs';

function copyExample() {
	const project = createProject( {} );
	onTestFinished( project.remove );
	cpSync( path.join( root, 'examples', 'rspack' ), project.dir, { recursive: true } );
	return project;
}

test( 'the Rspack example builds a block for production, with no hot code', async () => {
	const project = copyExample();
	await project.run( toolCommand( '@rspack/cli', 'build' ) );

	const built = ( file ) => project.read( `build/greeting/${ file }` );
	expect( JSON.parse( built( 'block.json' ) ).editorScript ).toEqual( [ 'file:./index.js' ] );
	expect( built( 'index.asset.php' ) ).toContain(
		`array( 'react-jsx-runtime', 'wp-block-editor', 'wp-blocks' )`
	);
	expect( built( 'style-index.css' ) ).toContain( '.wp-block-example-greeting.is-style-loud' );
	expect( built( 'index.js' ) ).toContain( 'window.wp.blocks' );
	expect( built( 'index.js' ) ).not.toMatch( /disposer|refresh/i );
} );

test( "the Rspack example's dev server outlives a broken block.json", async () => {
	const project = copyExample();
	const server = await project.startDevServer( {
		command: ( port ) => toolCommand( '@rspack/cli', 'dev', '--port', String( port ) ),
	} );
	const file = 'src/greeting/block.json';
	const metadata = project.read( file );
	project.write( { [ file ]: '{' } );
	await server.waitFor( /is not valid JSON/ );

	project.write( { [ file ]: metadata.replace( 'Greeting', 'Mended' ) } );
	await expect
		.poll( () => project.read( 'build/greeting/block.json' ), { timeout: 60_000 } )
		.toContain( 'Mended' );
}, 240_000 );

test( "the Rspack example's dev server writes what a save changed, and no other block's files", async () => {
	const project = copyExample();
	const server = await project.startDevServer( {
		command: ( port ) => toolCommand( '@rspack/cli', 'dev', '--port', String( port ) ),
	} );
	const built = ( file ) =>
		expect.poll( () => project.read( `build/${ file }` ), { timeout: 60_000 } );
	const writtenAt = () =>
		[ 'block.json', 'index.asset.php' ].map(
			( file ) => statSync( project.path( `build/greeting/${ file }` ) ).mtimeMs
		);
	await built( 'greeting/index.asset.php' ).toContain( 'wp-blocks' );
	const before = writtenAt();

	project.write( {
		'src/added/index.js': "import '@wordpress/hooks';",
		'src/added/render.php': 'One',
		'src/added/block.json': { name: 'acme/added', editorScript: 'file:./index.js' },
	} );
	await built( 'added/index.asset.php' ).toContain( "'wp-hooks'" );
	await built( 'added/block.json' ).toContain( 'file:../runtime.js' );
	project.write( { 'src/added/render.php': 'Two' } );
	await built( 'added/render.php' ).toBe( 'Two' );
	const from = server.output().length;
	project.edit( 'src/added/index.js', 'hooks', 'i18n' );
	await server.waitFor( /compiled/, { from } );
	await built( 'added/index.asset.php' ).toContain( "'wp-i18n'" );
	expect( writtenAt() ).toEqual( before );
}, 240_000 );

// Makes the save in save.json during a build, which then lasts until the paused watcher has seen it.
const SAVE_DURING_BUILD = `
import fs from 'node:fs';

export default ( compiler ) =>
	compiler.hooks.afterEmit.tapPromise( 'SaveDuringBuild', async () => {
		if ( ! fs.existsSync( 'save.json' ) ) return;
		const { file, text } = JSON.parse( fs.readFileSync( 'save.json' ) );
		fs.rmSync( 'save.json' );
		const { aggregatedChanges } = compiler.watchFileSystem.watcher;
		aggregatedChanges.clear();
		fs.writeFileSync( file, text );
		while ( ! aggregatedChanges.size ) await new Promise( setImmediate );
	} );
`;

test( "the Rspack example's dev server sees a file that is added or saved during a build", async () => {
	const project = copyExample();
	project.write( { 'save-during-build.mjs': SAVE_DURING_BUILD } );
	project.edit( 'rspack.config.mjs', /^/, "import save from './save-during-build.mjs';\n" );
	project.edit( 'rspack.config.mjs', 'plugins: [ wordpress,', 'plugins: [ save, wordpress,' );
	await project.startDevServer( {
		command: ( port ) => toolCommand( '@rspack/cli', 'dev', '--port', String( port ) ),
	} );

	for ( const text of [ 'Added', 'Saved' ] ) {
		project.write( { 'save.json': { file: 'src/greeting/render.php', text } } );
		project.edit( 'src/greeting/edit.js', /^/, `// ${ text }\n` );
		await expect
			.poll( () => project.read( 'build/greeting/render.php' ), { timeout: 60_000 } )
			.toBe( text );
	}
}, 240_000 );
