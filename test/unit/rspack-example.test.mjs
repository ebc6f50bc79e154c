import { cpSync } from 'node:fs';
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
	expect( JSON.parse( built( 'block.json' ) ).editorScript ).toBe( 'file:./index.js' );
	expect( built( 'index.asset.php' ) ).toContain(
		`array('react-jsx-runtime', 'wp-block-editor', 'wp-blocks')`
	);
	expect( built( 'index.css' ) ).toContain( '.wp-block-example-greeting.is-style-loud' );
	expect( built( 'index.js' ) ).toContain( 'window.wp.blocks' );
	expect( built( 'index.js' ) ).not.toMatch( /disposer|refresh/i );
} );
