import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tools } from '../../support/folders.mjs';
import { createProject, wpScripts } from '../../support/index.mjs';

const CONFIG = `module.exports = { presets: [ 'wp-block-refresh/preset' ] };`;

function createBlockProject( options ) {
	const project = createProject(
		{
			'babel.config.js': CONFIG,
			'src/block.json': { name: 'acme/card', editorScript: 'file:./index.js' },
			'src/index.js': `
				import { registerBlockType } from '@wordpress/blocks';
				import Edit from './edit';
				registerBlockType( 'acme/card', { edit: Edit } );`,
			'src/edit.tsx': `export default function Edit( { text }: Props ) { return <p>{ text }</p>; }`,
		},
		options
	);
	onTestFinished( project.remove );
	return project;
}

const readBuild = ( project ) =>
	readdirSync( project.path( 'build' ) ).map( ( file ) => [
		file,
		project.read( `build/${ file }` ),
	] );

test( '`wp-scripts build` is byte-identical with and without it', async () => {
	const project = createBlockProject();
	await project.run( wpScripts( 'build' ) );
	const withPreset = readBuild( project );
	project.write( { 'babel.config.js': null, node_modules: null, build: null } );
	await project.run( wpScripts( 'build' ) );
	expect( readBuild( project ) ).toEqual( withPreset );
	expect( project.read( 'build/index.js' ) ).toContain( 'acme/card' );
}, 240_000 );

test( "`start` and `start --hot` do not share babel-loader's cache", async () => {
	const project = createBlockProject();
	await project.run( wpScripts( 'start', '--no-watch' ) );
	expect( project.read( 'build/index.js' ) ).toContain( '_disposer().track(' );
	expect( project.read( 'build/index.js' ) ).not.toContain( '$RefreshReg$' );
	expect( readdirSync( project.path( 'node_modules/.cache/babel-loader' ) ) ).toHaveLength( 2 );

	await project.startDevServer();
	await expect
		.poll( () => project.read( 'build/index.js' ), { timeout: 30_000 } )
		.toMatch( /(\$RefreshReg\$|\.\$Refresh\$\.register)\(_c, "Edit"\)/ );
}, 240_000 );

test( 'the same config serves Jest', async () => {
	const project = createBlockProject();
	project.write( {
		'src/edit.test.js': `
			import Edit from './edit';
			const init = () => wp.blocks.registerBlockType( 'acme/card' );
			test( 'compiles', () => {
				expect( Edit( { text: 'Hi' } ).props.children ).toBe( 'Hi' );
				expect( String( init ) ).not.toContain( 'disposer' );
			} );`,
	} );
	expect( await project.run( wpScripts( 'test-unit-js' ) ) ).toMatch( /Tests: +1 passed/ );
}, 240_000 );

/** Compiles the block's `edit` in a process of its own, as `--hot` would. */
function compileHot( project ) {
	const babel = path.join( tools, 'node_modules', '@babel', 'core' );
	project.write( {
		'compile.js': `console.log( require( process.argv[ 2 ] ).transformFileSync( 'src/edit.tsx' ).code );`,
	} );
	return project.run( [ process.execPath, 'compile.js', babel, '--hot' ] );
}

test( 'finds its tools where only wp-scripts can see them, as under pnpm', async () => {
	const project = createBlockProject( { parent: tmpdir() } );
	const scripts = path.join( '@wordpress', 'scripts' );
	mkdirSync( project.path( 'node_modules/@wordpress' ) );
	symlinkSync(
		path.join( tools, 'node_modules', scripts ),
		path.join( project.dir, 'node_modules', scripts ),
		'junction'
	);
	expect( await compileHot( project ) ).toMatch( /_jsx\("p"[^]*\$RefreshReg\$/ );
} );

test( 'says what to install when wp-scripts is missing', async () => {
	await expect( compileHot( createBlockProject( { parent: tmpdir() } ) ) ).rejects.toThrow(
		/cannot find @wordpress\/babel-preset-default.*npm install --save-dev @wordpress\/scripts/
	);
} );
