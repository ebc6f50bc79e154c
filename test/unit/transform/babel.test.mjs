import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import babel from '@babel/core';
import { expect, onTestFinished, test } from 'vitest';
import { cached, createProject, run } from '../../support/index.mjs';
import { BABEL_PLUGIN, withBabel } from './compilers.mjs';
import { babelOptions, TRANSFORMED, transformed } from './fixtures.mjs';

const CALL = `wp.blocks.registerBlockType( 'acme/card' );`;

test( "uses Vite's hot API for Vite", () => {
	const { code } = withBabel( { code: CALL }, { caller: { name: 'wp-block-refresh/vite' } } );
	expect( code ).toMatch( /^import [^]*\("index.js", import\.meta\.hot\)/ );
} );

test( 'imports the runtime in a "type": "module" package, whose manifest has a byte-order mark', () => {
	const files = { 'package.json': '\uFEFF{ "type": "module" }' };
	const project = createProject( files, { withPackage: false } );
	onTestFinished( project.remove );
	const compile = ( file ) => withBabel( { filename: project.path( file ), code: CALL } ).code;
	expect( compile( 'src/a.js' ) ).toMatch( /^import / );
	expect( compile( 'src/a.cjs' ) ).toContain( 'require("wp-block-refresh/runtime")' );
} );

test( 'transforms once when a config lists it twice', () => {
	const plugins = [ BABEL_PLUGIN, [ BABEL_PLUGIN, {}, 'again' ] ];
	for ( const file of transformed ) {
		expect( withBabel( file, { plugins } ).code ).toBe( file.output.trim() );
	}
} );

test( 'transforms a tree that comes without its text', () => {
	const options = babelOptions( 'index.js' );
	const tree = babel.parseSync( CALL, options );
	const { code } = babel.transformFromAstSync( tree, '', {
		...options,
		plugins: [ BABEL_PLUGIN ],
	} );
	expect( code ).toBe( withBabel( { code: CALL } ).code );
} );

test( 'leaves sound code for the plugins after it', () => {
	const presets = [
		[ '@babel/preset-env', { targets: 'ie 11', modules: 'commonjs' } ],
		'@babel/preset-typescript',
	];
	const cwd = fileURLToPath( new URL( '.', import.meta.url ) );
	const options = { presets, cwd, root: TRANSFORMED, comments: false };
	for ( const file of transformed ) {
		const together = withBabel( file, options );
		const inTurn = withBabel( { ...file, code: file.output }, { ...options, plugin: false } );
		expect( together.code ).toBe( inTurn.code );
	}
} );

test( 'gives the same results on Babel 8', { timeout: 600_000 }, async () => {
	const folder = await cached( 'babel-8.1.9', async ( dir ) => {
		const manifest = {
			dependencies: { '@babel/core': '8.1.9', node: '24.9.0' },
			// The `node` package fetches this platform's binary in its install script.
			allowScripts: { node: true },
		};
		writeFileSync( path.join( dir, 'package.json' ), JSON.stringify( manifest ) );
		await run( [ 'npm', 'install', '--prefer-offline', '--no-audit' ], { cwd: dir } );
	} );
	const node = path.join( folder, 'node_modules', 'node', 'bin', 'node' );
	const script = fileURLToPath( new URL( 'compile-with-babel-8.mjs', import.meta.url ) );
	const { version, actual, expected } = JSON.parse(
		await run( [ node, '--no-warnings', script, folder, BABEL_PLUGIN ] )
	);
	expect( version ).toMatch( /^8\./ );
	expect( actual ).toEqual( expected );
} );
