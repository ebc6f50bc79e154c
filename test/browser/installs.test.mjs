// The last commit, installed outside the checkout in each way that users can, and hot on one site.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { linkWpScripts } from '../support/examples.mjs';
import { outside, remove, scratchFolder, tools } from '../support/folders.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openPostEditor,
	root,
	run,
	startCommand,
	startSite,
	toolCommand,
} from '../support/index.mjs';
import { blockFiles, inFolder, storedMarkup } from './blocks/fixture.mjs';

const GIT_URL = `git+${ pathToFileURL( root ) }`;
// With npm, the commands are the README's first two, as they stand there.
const [ README_INSTALL, README_START ] = fs
	.readFileSync( path.join( root, 'README.md' ), 'utf8' )
	.match( /```sh\r?\n([^`]*)/ )[ 1 ]
	.split( /\r?\n/ )
	.map( ( line ) => line.replace( ' <git URL or tarball>', '' ).split( ' ' ) );
// npx must never fetch a package of this name from a registry.
const NPM_SETTINGS = {
	npm_config_prefer_offline: 'true',
	npm_config_audit: 'false',
	npm_config_yes: 'false',
};
const MANAGERS = {
	npm: README_INSTALL,
	pnpm: toolCommand( 'pnpm', 'add', '--save-dev', '--prefer-offline' ),
};
/** Each install from git builds the package. In CI only the tarball is made that way. */
const INSTALLS = [ 'npm-tarball', 'pnpm-tarball' ].concat(
	process.env.EVERYTHING ? [ 'npm-git', 'pnpm-git' ] : []
);

const TRANSFORM_WITH_BOTH = `
	const source = "wp.blocks.registerBlockType( 'acme/card' );";
	const swc = { jsc: { experimental: { plugins: [ [ 'wp-block-refresh/swc', {} ] ] } } };
	console.log( require( '@babel/core' ).transformSync( source, { plugins: [ 'wp-block-refresh/babel' ] } ).code );
	console.log( require( '@swc/core' ).transformSync( source, swc ).code );`;

const projects = {};
let folder, tarball, site, browser, editor;

async function install( id ) {
	const [ manager, source ] = id.split( '-' );
	const commit = await run( [ 'git', 'rev-parse', 'HEAD' ], { cwd: root } );
	const project = createProject(
		{
			'package.json': {
				name: id,
				scripts: { start: 'wp-scripts start --blocks-manifest' },
				// pnpm builds a package from git only when it is told that it may.
				pnpm: {
					onlyBuiltDependencies: [ `wp-block-refresh@${ GIT_URL }#${ commit.trim() }` ],
				},
			},
			'plugin.php': BLOCKS_PLUGIN,
			...inFolder( `src/${ id }`, blockFiles( id ) ),
		},
		{ name: id, parent: folder, withPackage: false }
	);
	projects[ id ] = project;
	const from = source === 'git' ? GIT_URL : tarball;
	await project.run( [ ...MANAGERS[ manager ], from ], { env: NPM_SETTINGS } );
	linkWpScripts( project.dir );
	if ( manager === 'pnpm' ) {
		await project.run( [ 'npm', 'exec', '--no', '--', 'wp-block-refresh', 'init' ] );
	}
	await project.startDevServer( {
		command: () => ( manager === 'npm' ? README_START : [ 'npm', 'run', 'start:hot' ] ),
		env: NPM_SETTINGS,
		ready: /Rspack [\d.]+ and SWC/,
	} );
	expect( project.read( 'build/blocks-manifest.php' ) ).toContain( `test/${ id }` );
}

beforeAll( async () => {
	folder = scratchFolder( 'installs', outside );
	await run( [ 'npm', 'pack', '--prefer-offline', GIT_URL ], { cwd: folder } );
	tarball = path.join( folder, fs.readdirSync( folder )[ 0 ] );
	for ( const id of INSTALLS ) {
		await install( id );
	}
	site = await startSite( { plugins: INSTALLS.map( ( id ) => projects[ id ].dir ) } );
	browser = await launchBrowser();
	const content = INSTALLS.map( storedMarkup ).join( '\n' );
	editor = await openPostEditor( browser, site, { content } );
}, 900_000 );

afterAll( async () => {
	await browser?.close();
	await site?.stop();
	await Promise.all( Object.values( projects ).map( ( project ) => project.remove() ) );
	remove( folder );
} );

test( 'the tarball passes publint and attw', async () => {
	const publint = await run( toolCommand( 'publint', 'run', '--strict', tarball ) );
	expect( publint ).not.toMatch( /Errors:|Warnings:/ );
	// The wasm is no JavaScript module. TypeScript's "node10" resolution has no `exports`.
	const options = [ '--exclude-entrypoints', 'swc', '--profile', 'node16' ];
	expect( await run( toolCommand( '@arethetypeswrong/cli', tarball, ...options ) ) ).toContain(
		'wp-block-refresh/webpack'
	);
} );

test( 'the tarball holds the built package and its manual, and no source or tests', () => {
	const dir = projects[ 'npm-tarball' ].path( 'node_modules/wp-block-refresh' );
	// npm may put a dependency inside the package.
	const shipped = fs.readdirSync( dir ).filter( ( name ) => name !== 'node_modules' );
	expect( shipped.sort() ).toEqual( [
		'CHANGELOG.md',
		'LICENSE',
		'README.md',
		'assets.schema.json',
		'dist',
		'docs',
		'package.json',
		'swc',
	] );
	// An error message sends users here.
	expect( fs.readdirSync( path.join( dir, 'docs' ) ) ).toContain( 'swc.md' );
} );

test( 'as under npx, a copy outside a project that lacks the package runs it on Rspack', async () => {
	const files = inFolder( 'src/bare', blockFiles( 'bare' ) );
	const bare = createProject( files, { name: 'bare', parent: folder, withPackage: false } );
	projects.bare = bare;
	linkWpScripts( bare.dir );
	await bare.startDevServer( {
		command: ( port ) => startCommand( projects[ 'npm-tarball' ], '--port', String( port ) ),
		ready: /Rspack [\d.]+ and SWC/,
	} );
	expect( bare.read( 'build/bare/index.js' ) ).toContain( 'createDisposer' );
} );

describe.each( INSTALLS )( '%s', ( id ) => {
	test( 'brings no compiler or bundler, and both plugins transform a file', async () => {
		const project = projects[ id ];
		const installed = project.read(
			id.startsWith( 'npm' ) ? 'package-lock.json' : 'pnpm-lock.yaml'
		);
		expect( installed ).not.toMatch( /rolldown|@swc\/types|@webassemblyjs|@babel\/traverse/ );

		const env = { NODE_PATH: path.join( tools, 'node_modules' ) };
		const output = await project.run( [ process.execPath, '-e', TRANSFORM_WITH_BOTH ], {
			env,
		} );
		expect( output.match( /_disposer\(\)\.trackOn\(/g ) ).toHaveLength( 2 );
	} );

	test( 'makes a hot edit', async () => {
		projects[ id ].edit( `src/${ id }/index.js`, 'first', 'second' );
		await eventually( () =>
			editor.select( 'core/blocks', 'getBlockType', `test/${ id }` )
		).toMatchObject( {
			keywords: [ 'second' ],
		} );
		expect( editor.reloads() ).toBe( 0 );
	} );
} );
