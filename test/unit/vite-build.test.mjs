import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { findScript } from '../../src/shared/wordpress-scripts.ts';
import { buildWithVite, viteConfig } from '../browser/vite.mjs';
import { createProject, root, toolCommand } from '../support/index.mjs';

const project = createProject( { 'vite.config.mjs': viteConfig() } );
afterAll( () => project.remove() );

const listing = ( ...assets ) => ( { 'assets.json': { assets: { wp_enqueue_scripts: assets } } } );
const built = () =>
	fs
		.readdirSync( project.path( 'build' ), { recursive: true } )
		.filter( ( file ) => path.extname( file ) )
		.map( ( file ) => file.replaceAll( path.sep, '/' ) )
		.sort();

test( 'packages map to the globals and handles that wp-scripts gives them', () => {
	const { defaultRequestToExternal, defaultRequestToHandle } = createRequire( import.meta.url )(
		'@wordpress/dependency-extraction-webpack-plugin/lib/util'
	);
	const requests = [
		...fs
			.readdirSync( path.join( root, 'test/node_modules/@wordpress' ) )
			.map( ( name ) => `@wordpress/${ name }` ),
		...[ 'admin-ui', 'dataviews/wp', 'fields', 'grid', 'interface', 'views' ].map(
			( name ) => `@wordpress/${ name }`
		),
		...'react react-dom react-dom/client react/jsx-runtime react-select jquery lodash lodash-es lodash/get moment'.split(
			' '
		),
	];
	for ( const request of requests ) {
		const external = defaultRequestToExternal( request );
		expect( findScript( request ), request ).toEqual(
			external && {
				global: [ 'window', external ].flat().join( '.' ),
				handle: defaultRequestToHandle( request ) ?? request,
			}
		);
	}
} );

test( 'entries that share a module each get a whole classic script', async () => {
	project.write( {
		...listing( { path: '/a', ext: 'js' }, { path: '/deep/b', ext: 'js' } ),
		'src/shared.js':
			"import { __ } from '@wordpress/i18n';\nexport const word = __( 'Word', 'acme' );",
		'src/a.js':
			"import { word } from './shared';\nwindow.seen.push( word );\nexport const a = 1;",
		'src/deep/b.js': "import( '../shared' ).then( ( { word } ) => window.seen.push( word ) );",
	} );
	await buildWithVite( project );
	expect( built() ).toEqual( [ 'a.js', 'deep/b.js', 'enqueue.php' ] );

	const window = { seen: [], wp: { i18n: { __: ( text ) => `${ text }!` } } };
	for ( const file of [ 'build/a.js', 'build/deep/b.js' ] ) {
		new Function( 'window', project.read( file ) )( window );
		// `wp i18n make-pot` finds strings by the function's name.
		expect( project.read( file ) ).toMatch( /\.__\)?\((["'`])Word\1,\1acme\1\)/ );
	}
	await expect.poll( () => window.seen ).toEqual( [ 'Word!', 'Word!' ] );
	expect( project.read( 'build/enqueue.php' ).match( /'wp-i18n'/g ) ).toHaveLength( 2 );
} );

test( 'a failed build leaves enqueue.php, and a good one removes what is no longer built', async () => {
	project.write( { ...listing( { path: '/c', ext: 'js' } ), 'src/c.js': 'window.c = 1;' } );
	await buildWithVite( project );
	const php = project.read( 'build/enqueue.php' );

	project.write( { 'src/c.js': 'window.c = ;' } );
	await expect( buildWithVite( project ) ).rejects.toThrow( /c\.js/ );
	project.write( listing( { path: '/missing', ext: 'js' } ) );
	await expect( buildWithVite( project ) ).rejects.toThrow( /assets\.json:\d+:\d+/ );
	expect( project.read( 'build/enqueue.php' ) ).toBe( php );
	expect( built() ).toEqual( [ 'c.js', 'enqueue.php' ] );

	project.write( listing() );
	await buildWithVite( project );
	expect( built() ).toEqual( [ 'enqueue.php' ] );
} );

test( 'a build deletes only what it wrote, and refuses an outDir that it would not use', async () => {
	const others = {
		'build/by-hand.php': '<?php',
		'build/card/block.json': '{}',
		'build/card/index.js': 'window.card = 1;',
		'build/assets/own.css': 'a {}',
	};
	const names = [ "it's gone", 'taken' ];
	project.write( {
		...others,
		...listing( ...names.map( ( name ) => ( { path: `/${ name }`, ext: 'js' } ) ) ),
		"src/it's gone.js": "import './look.css'; import url from './saved.png'; window.url = url;",
		'src/look.css': 'a { color: red; }',
		'src/saved.png': Buffer.alloc( 10_000 ),
		'src/taken.js': 'window.taken = 1;',
		'vite.config.mjs': viteConfig( { build: { outDir: './build/', sourcemap: true } } ),
	} );
	await buildWithVite( project );
	const before = built();
	expect( before ).toContain( 'it-s-gone.js.map' );

	project.write( {
		...listing(),
		'vite.config.mjs': viteConfig( { build: { outDir: 'dist' } } ),
	} );
	await expect( buildWithVite( project ) ).rejects.toThrow(
		/Remove build\.outDir \("dist"\) from your Vite config/
	);
	expect( built() ).toEqual( before );

	// As a dev server leaves the folder when it is killed.
	project.write( {
		'build/enqueue-last-build.php': project.read( 'build/enqueue.php' ),
		'build/enqueue.php': '<?php // vite-heartbeat',
		'build/vite-heartbeat': '{}',
		'build/taken.js': 'window.taken = "by another tool";',
		'vite.config.mjs': viteConfig(),
	} );
	await buildWithVite( project );
	expect( built() ).toEqual( [
		'assets/own.css',
		expect.stringMatching( /^assets\/saved-.*\.png$/ ),
		'by-hand.php',
		'card/block.json',
		'card/index.js',
		'enqueue.php',
		'taken.js',
		'taken.js.map',
	] );
	expect( project.exists( 'build/vite-heartbeat' ) ).toBe( false );
	project.write( { build: null } );
} );

test( 'Vitest gets JSX compiled and no hot code', async () => {
	project.write( {
		'src/card.js': `import { useState } from 'react';
export const Card = () => <b>{ useState( 'card' )[ 0 ] }</b>;`,
		'src/card.test.js': `import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test } from 'vitest';
import { Card } from './card';

test( 'card', () => expect( renderToStaticMarkup( <Card /> ) ).toBe( '<b>card</b>' ) );`,
	} );
	expect( await project.run( toolCommand( 'vitest', 'run', '--environment', 'jsdom' ) ) ).toMatch(
		/Tests +1 passed/
	);
} );

test( 'url() leads to its file from a stylesheet at any depth', async () => {
	project.write( {
		...listing( { path: '/css/deep/page', ext: 'css' } ),
		'src/css/deep/page.css': 'a { background: url(../dot.png); }',
		'src/css/dot.png': Buffer.alloc( 10_000 ),
	} );
	await buildWithVite( project );
	const sheet = built().find( ( file ) => file.endsWith( '.css' ) );
	const [ , url ] = project.read( `build/${ sheet }` ).match( /url\((.*?)\)/ );
	expect( built() ).toContain( path.posix.join( sheet, '..', url ) );
} );
