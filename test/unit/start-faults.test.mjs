// What can happen to the files under a running `start`. The walk in browser/working-day has the page's side.
import fs from 'node:fs';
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

/** The debug log says when a build waits for a file. */
const LOGGED = { env: { DEBUG: 'wp-block-refresh' } };

async function serve( args = [], { files, preload, env } = {} ) {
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
		env,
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
	expect( fs.readdirSync( project.path( 'build' ) ) ).not.toContain( 'note' );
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
		const { project, server, built } = await serve( [ `--bundler=${ bundler }` ], LOGGED );
		const file = project.path( 'src/card/part.js' );
		const moveAway = () => fs.renameSync( file, `${ file }~` );
		const saveOther = () => bump( project, 'src/card/index.js', 'Card ' );
		const moments = {
			idle: moveAway,
			withAnotherSave: () => ( saveOther(), moveAway() ),
			async asBuildBegins( from ) {
				saveOther();
				await server.waitFor( /builds again for .*index\.js/, { from } );
				moveAway();
			},
			// An empty file holds the build after the watcher has said what has changed.
			async beforeBuildReadsIt( from ) {
				const text = project.read( 'src/card/index.js' );
				project.write( { 'src/card/index.js': '' } );
				await server.waitFor( /index\.js is empty/, { from } );
				moveAway();
				project.write( { 'src/card/index.js': `${ text } window.more = 1;` } );
			},
		};
		for ( const [ name, begin ] of Object.entries( moments ) ) {
			const from = server.output().length;
			await begin( from );
			await server.waitFor( /The build waits for .* to come back/, { from } );
			fs.writeFileSync( file, `window.part = '${ name }';` );
			fs.rmSync( `${ file }~` );
			await eventually( built( 'card/index.js' ) ).toContain( name );
		}
		expect( server.output() ).not.toContain( 'Error' );

		project.write( { 'src/card/part.js': null } );
		await server.waitFor( /Module not found/ );
	} );

	test( 'a script that is empty when the build reads it is waited for', async () => {
		const { project, server, built } = await serve( [ `--bundler=${ bundler }` ], LOGGED );
		// Only the bundler looks into a hidden folder. The file counts as new however late it does.
		project.write( { '.hidden/late.js': '' } );
		const soon = new Date( Date.now() + 60_000 );
		fs.utimesSync( project.path( '.hidden/late.js' ), soon, soon );
		project.edit( 'src/card/index.js', 'Card 1', `Card 2'; import '../../.hidden/late` );
		await server.waitFor( /late\.js is empty/ );
		expect( built( 'card/index.js' )() ).toContain( 'Card 1' );
		project.write( { '.hidden/late.js': `window.late = 'Late';` } );
		await eventually( built( 'card/index.js' ) ).toContain( 'window.late' );

		// A build that had not waited would have left a hot update with the edit alone.
		const updates = () =>
			Object.entries( readFolder( project.path( 'build' ) ) )
				.filter(
					( [ name, text ] ) =>
						name.endsWith( '.hot-update.js' ) && text.includes( 'Card 2' )
				)
				.map( ( [ , text ] ) => text.includes( 'window.late' ) );
		await eventually( updates ).toEqual( [ true ] );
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
