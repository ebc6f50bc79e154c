// What can happen to the files under a running `start`. The walk in browser/working-day has the page's side.
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bump, plainBlock } from '../browser/webpack/projects.mjs';
import { eventually } from '../support/eventually.mjs';
import { readFolder } from '../support/folders.mjs';
import { createProject, startCommand, wpScripts } from '../support/index.mjs';

const FILES = {
	...plainBlock( 'card' ),
	...plainBlock( 'note' ),
	'src/card/index.js': `import './part'; import './style.scss'; window.card = 'Card 1';`,
	'src/card/part.js': `window.part = 'Part 1';`,
	'src/card/style.scss': 'p { z-index: 1; }',
};

async function serve( args = [], { files, preload } = {} ) {
	const project = createProject( {
		...FILES,
		...files,
		'node_modules/preload.js': preload ?? '',
	} );
	onTestFinished( project.remove );
	const server = await project.startDevServer( {
		command( port ) {
			const [ node, ...rest ] = startCommand( project, ...args, `--port=${ port }` );
			return [ node, '-r', 'preload', ...rest ];
		},
		ready: /with the config of/,
	} );
	const built = ( file ) => () =>
		project.exists( `build/${ file }` ) ? project.read( `build/${ file }` ) : '';
	return { project, server, built };
}

const withoutAddress = ( project ) =>
	Object.entries( readFolder( project.path( 'build' ) ) ).filter(
		( [ file ] ) => ! file.endsWith( 'server.json' )
	);

test( 'a deleted build folder comes back whole, and a production build over it is called out', async () => {
	const { project, server, built } = await serve( [ '--blocks-manifest' ] );
	// A page may be just about to fetch the hot update of this save.
	const first = bump( project, 'src/card/part.js', 'Part ' );
	await eventually( built( 'card/index.js' ) ).toContain( first );
	await server.waitFor( /No page is connected/ );
	const before = withoutAddress( project );
	expect( before.filter( ( [ file ] ) => file.endsWith( '.hot-update.json' ) ) ).not.toEqual(
		[]
	);
	project.write( { build: null } );
	await server.waitFor( /were deleted, and have been written again/ );
	expect( withoutAddress( project ) ).toEqual( before );
	expect( built( 'block-refresh/server.json' )() ).toContain( 'token' );

	await project.run( wpScripts( 'build', '--blocks-manifest' ) );
	await server.waitFor( /has overwritten build\/\. Your next save puts development code back/ );
	expect( built( 'note/index.js' )() ).not.toMatch( /block.refresh/ );
	expect( project.exists( 'build/block-refresh/runtime.js' ) ).toBe( false );

	const text = bump( project, 'src/card/part.js', 'Part ' );
	await server.waitFor( /This save has put development code back in build\// );
	await eventually( built( 'card/index.js' ) ).toContain( text );
	// The block that was not edited is a development build again too.
	expect( built( 'note/index.js' )() ).toContain( 'createDisposer' );
} );

test( 'files are replaced and never rewritten, and removed before others are written', async () => {
	const preload = `
		const fs = require( 'fs' );
		for ( const name of [ 'rmSync', 'renameSync' ] ) {
			const original = fs[ name ];
			fs[ name ] = ( ...args ) => {
				const [ file ] = String( args.findLast( ( it ) => typeof it === 'string' ) ).match( /note.block\\.json$/i ) ?? [];
				file && console.log( 'Disk:', name, file.slice( 0, 4 ) );
				return original( ...args );
			};
		}`;
	const { project, server, built } = await serve( [ '--blocks-manifest' ], { preload } );
	// As PHP has them open, in the middle of a request.
	const files = [ 'card/index.asset.php', 'blocks-manifest.php' ];
	const open = files.map( ( file ) => fs.openSync( project.path( `build/${ file }` ) ) );
	onTestFinished( () => open.forEach( ( it ) => fs.closeSync( it ) ) );
	const before = files.map( ( file ) => built( file )() );

	const from = server.output().length;
	bump( project, 'src/card/part.js', 'Part ' );
	fs.renameSync( project.path( 'src/note' ), project.path( 'src/Note' ) );
	for ( const [ index, file ] of files.entries() ) {
		await eventually( built( file ) ).not.toBe( before[ index ] );
	}
	expect( open.map( ( it ) => fs.readFileSync( it, 'utf8' ) ) ).toEqual( before );
	// On macOS and Windows these two are one file.
	await eventually( () =>
		server
			.output()
			.slice( from )
			.match( /Disk: .*/g )
	).toEqual( [ 'Disk: rmSync note', 'Disk: renameSync Note' ] );
} );

describe.each( [ 'rspack', 'webpack' ] )( 'on %s', ( bundler ) => {
	// A file that the bundler has half written would be taken for another build's, and be put back as it was.
	test( 'a view module is replaced too, though its config has no dev server', async () => {
		const files = {
			'src/view/block.json': { name: 'acme/view', viewScriptModule: 'file:./view.js' },
			'src/view/view.js': `window.view = 'View 1';`,
		};
		const { project, built } = await serve(
			[ `--bundler=${ bundler }`, '--experimental-modules' ],
			{ files }
		);
		const open = fs.openSync( project.path( 'build/view/view.js' ) );
		onTestFinished( () => fs.closeSync( open ) );
		bump( project, 'src/view/view.js', 'View ' );
		await eventually( built( 'view/view.js' ) ).toContain( 'View 2' );
		expect( fs.readFileSync( open, 'utf8' ) ).toContain( 'View 1' );
	} );

	test( 'a save that moves the file away shows no error, even in the middle of a build', async () => {
		const { project, server, built } = await serve( [ `--bundler=${ bundler }` ] );
		const file = project.path( 'src/card/part.js' );
		for ( const head of [ undefined, 0, 5, 15, 40 ] ) {
			const text = project
				.read( 'src/card/part.js' )
				.replace( /\d+/, ( it ) => Number( it ) + 1 );
			if ( head !== undefined ) {
				bump( project, 'src/card/index.js', 'Card ' );
				await delay( head );
			}
			fs.renameSync( file, `${ file }~` );
			await delay( 60 );
			fs.writeFileSync( file, text );
			fs.rmSync( `${ file }~` );
			await eventually( built( 'card/index.js' ) ).toContain( text.match( /Part \d+/ )[ 0 ] );
		}
		expect( server.output() ).not.toContain( 'Error' );

		project.write( { 'src/card/part.js': null } );
		await server.waitFor( /Module not found/ );
	} );

	test( 'a script that is empty when the build reads it is waited for', async () => {
		const { project, built } = await serve( [ `--bundler=${ bundler }` ] );
		project.write( { 'late.js': '' } );
		project.edit( 'src/card/index.js', 'Card 1', `Card 2'; import '../../late` );
		await delay( 600 );
		expect( built( 'card/index.js' )() ).toContain( 'Card 1' );
		project.write( { 'late.js': `window.late = 'Late';` } );
		await eventually( built( 'card/index.js' ) ).toContain( 'Late' );
	} );

	test( 'changes that the watcher never reports are built all the same', async () => {
		const preload = `require( 'fs' ).watch = () => Object.assign( new ( require( 'events' ) )(), { close() {}, unref() {} } );`;
		const { project, built } = await serve( [ `--bundler=${ bundler }` ], { preload } );
		project.write( { ...plainBlock( 'added' ), 'src/note': null } );
		await eventually( built( 'added/index.js' ) ).toContain( 'acme/added' );
		await eventually( built( 'note/block.json' ) ).toBe( '' );
		const text = bump( project, 'src/card/part.js', 'Part ' );
		await eventually( built( 'card/index.js' ) ).toContain( text );
	} );
} );
