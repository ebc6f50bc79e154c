// The page server on a plain HTTP server, with no bundler.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { eventually } from '../support/eventually.mjs';
import { createProject } from '../support/index.mjs';

const load = ( name ) => createRequire( import.meta.url )( `../../dist/src/${ name }.js` );
const { resolveProject } = load( 'project/index' );
const { PageServer } = load( 'server/index' );
const { Admission } = load( 'server/admission' );

async function serve( files, config = () => ( {} ) ) {
	const folder = createProject( files, { withPackage: false } );
	const printed = [];
	const print = ( line ) => printed.push( line );
	const project = resolveProject( { root: folder.dir, configs: [ config( folder ) ] } );
	const pageServer = new PageServer( project, { info: print, warn: print } );

	const httpServer = http.createServer().listen( 0, '127.0.0.1' );
	await once( httpServer, 'listening' );
	const { port } = httpServer.address();
	const sockets = new WebSocketServer( { server: httpServer } );
	sockets.on( 'connection', ( socket, { url } ) =>
		pageServer.pages.join( socket, {
			url: 'http://acme.test/',
			missed: Number( url.slice( 1 ) ),
		} )
	);
	const address = { files: [ folder.path( 'dist/server.json' ) ], port };
	pageServer.start( { httpServer, signals: [], address } );

	async function stop() {
		sockets.clients.forEach( ( socket ) => socket.terminate() );
		if ( httpServer.listening ) {
			await once( httpServer.close(), 'close' );
		}
	}
	onTestFinished( () => stop().then( folder.remove ) );

	async function openPage( missed = 0 ) {
		const socket = new WebSocket( `ws://127.0.0.1:${ port }/${ missed }` );
		const changes = [];
		const messages = [];
		socket.on( 'message', ( text ) => {
			messages.push( JSON.parse( text ).data );
			changes.push( ...messages.at( -1 ).changes );
		} );
		await once( socket, 'open' );
		const send = ( data ) => socket.send( JSON.stringify( { event: 'block-refresh', data } ) );
		return { messages, changes, files: () => changes.map( ( { file } ) => file ), send };
	}
	return { folder, pageServer, printed, openPage, stop, port };
}

test( 'a PHP save reaches a page, whose report reaches the terminal', async () => {
	const { folder, printed, openPage, stop, port } = await serve( { 'functions.php': '<?php' } );
	const page = await openPage();
	folder.write( { 'functions.php': '<?php // Saved' } );
	await eventually( () => page.changes ).toMatchObject( [
		{ type: 'server', file: 'functions.php' },
	] );
	expect( JSON.parse( folder.read( 'dist/server.json' ) ) ).toMatchObject( {
		port,
		stamp: page.changes[ 0 ].stamp,
	} );

	const [ { save, isLast } ] = page.messages;
	expect( [ save.files, isLast ] ).toEqual( [
		[ { name: 'functions.php', kind: 'plain' } ],
		true,
	] );
	const outcomes = [ { status: 'applied', text: 'Updated the footer' } ];
	page.send( { answer: { save: save.id, outcomes, isFinal: true } } );
	await eventually( () => printed ).toEqual( [
		expect.stringMatching( /Updated the footer \(functions\.php\) in \d+ ms/ ),
	] );
	await stop();
	expect( fs.readdirSync( folder.path( 'dist' ) ) ).toEqual( [] );
} );

test( 'with no page open each save gets a line, and the file that holds those lines gets none', async () => {
	const { folder, printed } = await serve( { 'functions.php': '<?php' } );
	folder.write( { 'functions.php': '<?php // Saved' } );
	await eventually( () => printed ).toEqual( [
		expect.stringContaining( 'Saved functions.php. No page is connected. Open or reload' ),
	] );
	folder.write( { 'output.txt': `${ printed[ 0 ] }\n`, 'saves.jsonl': '{"final":true}\n' } );
	folder.write( { 'notes.txt': '[block-refresh] is quoted here.\nAnd more.\n' } );
	await eventually( () => printed.slice( 1 ) ).toEqual( [
		'[block-refresh] Saved notes.txt. No page is connected.',
	] );
} );

test( 'a page gets the latest change to each file that it missed, and every update', async () => {
	const { pageServer, openPage } = await serve( {} );
	for ( const version of [ '1', '2' ] ) {
		const content = Buffer.from( version );
		pageServer.log.add( { type: 'style', file: 'a.css', version }, { content } );
		pageServer.log.add( { type: 'update', file: 'a.js', details: version } );
	}
	const [ late, fresh ] = [ await openPage( 60_000 ), await openPage( 0 ) ];
	pageServer.log.add( { type: 'server', file: 'last.php' } );
	await eventually( () => late.changes ).toMatchObject( [
		{ details: '1' },
		{ version: '2', checksum: expect.any( Number ) },
		{ details: '2' },
		// The project was made in the last minute, before the server started.
		{ file: 'package.json' },
		{ file: 'last.php' },
	] );
	await eventually( fresh.files ).toEqual( [ 'last.php' ] );
} );

test( 'an early update waits for the pages that it was sent to, but not for ever', async () => {
	const { pageServer, openPage } = await serve( {} );
	const [ page, other ] = [ await openPage(), await openPage() ];
	page.send( { hash: 'a' } );
	other.send( { hash: 'older' } );
	await eventually( () => pageServer.pages.hashes().sort() ).toEqual( [ 'a', 'older' ] );

	// With its clock stopped, only the page's answer can end the wait.
	vi.useFakeTimers( { toFake: [ 'setTimeout' ] } );
	onTestFinished( () => void vi.useRealTimers() );
	const answered = pageServer.pages.sendEarly( 'b', { from: 'a' } );
	page.send( { hash: 'b' } );
	await answered;
	expect( pageServer.pages.hashes().sort() ).toEqual( [ 'b', 'older' ] );

	vi.useRealTimers();
	await pageServer.pages.sendEarly( 'c', { from: 'b' } );
	await eventually( () => page.changes.map( ( it ) => it.hash ) ).toEqual( [ 'b', 'c' ] );
	expect( other.changes ).toEqual( [] );
} );

test( "the project's root is watched, and a theme's files are named from its folder", async () => {
	const { folder, openPage } = await serve(
		{ 'plugin.php': '<?php', 'theme/theme.json': {}, 'theme/parts/header.html': '' },
		( project ) => ( { context: project.path( 'theme' ) } )
	);
	const page = await openPage();
	folder.write( { 'plugin.php': '<?php // Saved', 'theme/parts/header.html': '<p></p>' } );
	await eventually( () => page.files().sort() ).toEqual( [ 'parts/header.html', 'plugin.php' ] );
} );

test.each( [
	[
		'theme.json',
		'{\n\t"a": 1,\n}',
		'is not valid JSON at line 2, column 8: remove the trailing comma',
	],
	[
		'theme.json',
		'{\n\t// Why\n}',
		'is not valid JSON at line 2, column 2: invalid comment token',
	],
	[
		'styles/dark.json',
		'{ "a": 1 "b": 2 }',
		'is not valid JSON at line 1, column 10: comma expected',
	],
	[ 'styles/blocks/wide.json', '\uFEFF{}', 'starts with a byte order mark' ],
	[ 'blocks/card/block.json', '\uFEFF{}', 'starts with a byte order mark' ],
	[ 'theme.json', Buffer.from( '{\n"é":1}', 'latin1' ), ':2:2: This is not UTF-8' ],
	[ 'theme.json', Buffer.from( '{}', 'utf16le' ), ':1:2: This is not UTF-8' ],
	[ 'styles/dark.json', '[]', 'has to hold a JSON object' ],
] )(
	'pages hear that %s is broken before they hear of its save: %j',
	async ( file, text, fault ) => {
		const { folder, printed, openPage } = await serve( { 'theme.json': {}, [ file ]: {} } );
		const page = await openPage();
		folder.write( { [ file ]: text } );
		const problem = {
			type: 'problem',
			text: expect.stringContaining( file + fault.replace( /^\w/, ' $&' ) ),
			breaksSite: true,
		};
		await eventually( () => page.changes ).toMatchObject( [
			problem,
			{ type: 'server', file },
		] );
		expect( printed[ 0 ] ).toContain( fault );
		const later = await openPage();
		await eventually( () => later.changes ).toMatchObject( [ problem ] );

		folder.write( { [ file ]: { version: 3 } } );
		await eventually( () => later.changes.slice( 1 ) ).toEqual( [
			{ type: 'problem', file, stamp: 0 },
			expect.objectContaining( { type: 'server', file } ),
		] );
	}
);

test( 'any other file reaches a page too, which learns the content of none but an asset', async () => {
	const { folder, openPage } = await serve( { 'sub/theme.json': {}, 'dist/own.php': '' } );
	const page = await openPage();
	folder.write( { '.env': 'A=1', 'css/a.css': 'a{}', 'sub/theme.json': { version: 3 } } );
	folder.write( { 'dist/own.php': '<?php', 'dist/index.asset.php': '<?php' } );
	const asset = {
		urlEnd: `/${ path.basename( folder.dir ) }/css/a.css`,
		checksum: expect.any( Number ),
	};
	const stamp = expect.any( Number );
	await eventually( () =>
		page.changes.toSorted( ( a, b ) => ( a.file < b.file ? -1 : 1 ) )
	).toEqual( [
		{ type: 'file', file: '.env', stamp },
		{ type: 'file', file: 'css/a.css', asset, stamp },
		{ type: 'server', file: 'dist/own.php', stamp },
		{ type: 'server', file: 'sub/theme.json', stamp },
	] );
} );

describe( 'admission', () => {
	const rules = {
		sites: [ 'https://named.test:81' ],
		hosts: [ 'listed.test', '.wild.test' ],
		admitsLoopback: true,
	};
	test.each( [
		[ 'http://localhost:8888', true ],
		[ 'http://acme.localhost', true ],
		[ 'http://127.0.0.1:8080', true ],
		[ 'http://[::1]', true ],
		[ 'https://named.test:81', true ],
		[ 'https://listed.test:1', true ],
		[ 'http://wild.test', true ],
		[ 'http://a.wild.test', true ],
		[ 'https://named.test:82', false ],
		[ 'http://notwild.test', false ],
		[ 'http://localhost.other.test', false ],
		[ 'http://192.0.2.1', false ],
		[ 'file://', false ],
		[ 'chrome-extension://localhost', false ],
		[ 'null', false ],
		[ undefined, false ],
	] )( '%s: %s, and always with the token', ( origin, isAdmitted ) => {
		const admission = new Admission( () => {} );
		expect( admission.admits( { origin, token: 'old' }, rules ) ).toBe( isAdmitted );
		expect( admission.admits( { origin, token: admission.token }, rules ) ).toBe( true );
	} );
} );
