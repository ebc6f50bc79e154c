// An open page gets a hot update before the rest of its build is done. A plugin here holds the build
// at that point for as long as a file exists, which a large bundle does for a moment by itself. It
// holds only a build that has the texts in that file, since a watcher may report the last save twice.
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { applyFilters } from '../support/filters.mjs';
import {
	BLOCKS_PLUGIN,
	comeBackTo,
	createProject,
	launchBrowser,
	openTab,
	startCommand,
} from '../support/index.mjs';
import { siteFor } from './parity/observe.mjs';

const CONFIG = `const base = require( '@wordpress/scripts/config/webpack.config' );
	const { readFileSync } = require( 'fs' );
	function isHeld( assets ) {
		try {
			const code = Object.values( assets ).map( ( it ) => it.source() ).join();
			return JSON.parse( readFileSync( 'node_modules/hold' ) ).every( ( it ) => code.includes( it ) );
		} catch {
			return false;
		}
	}
	const own = ( { hooks, webpack } ) =>
		hooks.thisCompilation.tap( 'Own', ( compilation ) =>
			compilation.hooks.processAssets.tapPromise( { name: 'Own', stage: 5000 }, async ( assets ) => {
				isHeld( assets ) && console.log( 'The build is held.' );
				while ( isHeld( assets ) ) {
					await new Promise( ( resolve ) => setTimeout( resolve, 20 ) );
				}
				for ( const name of Object.keys( assets ).filter( ( it ) => it.endsWith( '.js' ) ) ) {
					const text = String( assets[ name ].source() );
					if ( text.includes( '%WORD%' ) ) {
						compilation.updateAsset( name, new webpack.sources.RawSource( text.replace( '%WORD%', 'rewritten' ) ) );
					}
				}
			} )
		);
	module.exports = { ...base, output: { ...base.output, chunkFilename: '[name].[contenthash].js' }, plugins: [ ...base.plugins, own ] };`;

const FILES = {
	'plugin.php': BLOCKS_PLUGIN.replace( '/*/', '/' ),
	'webpack.config.js': CONFIG,
	'src/block.json': { name: 'acme/card', editorScript: 'file:./index.js' },
	'src/index.js': `import { addFilter } from '@wordpress/hooks';
		import './style.scss';
		addFilter( 'acme.word', 'acme/word', () => 'word one' );
		addFilter( 'acme.later', 'acme/later', () => import( './later' ).then( ( it ) => it.default ) );`,
	'src/style.scss': 'a { top: 0; }',
	'src/later.js': `export default 'later one';`,
};

let browser;
beforeAll( async () => void ( browser = await launchBrowser() ) );
afterAll( () => browser?.close() );

// In CI, `browser/devtools` has an early update on webpack.
const BUNDLERS = process.env.EVERYTHING ? [ 'rspack', 'webpack' ] : [ 'rspack' ];

describe.each( BUNDLERS )( 'on %s', ( bundler ) => {
	let project, site, server, tab;
	/** Where the server's output for the running test begins. */
	let from;
	/** What the page has told the dev server since the last `visit`. */
	const sent = [];
	const filtered = ( hook ) => () => applyFilters( tab.page, hook ).catch( String );
	const word = filtered( 'acme.word' );
	const setWord = ( text ) => project.edit( 'src/index.js', /word [\w%]+/, `word ${ text }` );
	const hold = ( ...texts ) => project.write( { 'node_modules/hold': texts } );
	async function release( text ) {
		project.write( { 'node_modules/hold': null } );
		await eventually( () => project.read( 'build/index.js' ) ).toContain( text );
	}

	const command = ( port ) =>
		startCommand( project, `--bundler=${ bundler }`, `--port=${ port }` );
	const env = { DEBUG: 'wp-block-refresh' };

	async function stop() {
		await server?.stop();
		server = undefined;
	}

	/** The page takes no early update until it has loaded and named its build. */
	async function visit() {
		sent.length = 0;
		await tab.visit( site.url );
		await eventually( () => sent.some( ( it ) => it.hash ) ).toBe( true );
	}

	beforeAll( async () => {
		project = createProject( FILES );
		[ site, tab ] = await Promise.all( [ siteFor( project ), openTab( browser ) ] );
		tab.page.on( 'websocket', ( socket ) =>
			socket.on( 'framesent', ( { payload } ) => sent.push( JSON.parse( payload ).data ) )
		);
	} );
	afterAll( () => Promise.all( [ tab?.close(), site?.stop(), project?.remove() ] ) );

	// Each test gets the first sources and a new page.
	beforeEach( async ( { task } ) => {
		await tab.page.goto( 'about:blank' );
		server ??= await project.startDevServer( { command, env } );
		project.write( {
			'src/later.js': FILES[ 'src/later.js' ],
			'src/index.js': `${ FILES[ 'src/index.js' ] }\nwindow.test = '${ task.id }';`,
		} );
		await release( task.id );
		await visit();
		from = server.output().length;
	} );

	test( 'the page has the edit, with the source map that the build gives it later', async () => {
		const devtools = await tab.page.context().newCDPSession( tab.page );
		await devtools.send( 'Debugger.enable' );
		const scripts = [];
		devtools.on( 'Debugger.scriptParsed', ( script ) => scripts.push( script ) );
		hold( 'word three' );
		setWord( 'three' );
		await eventually( word ).toBe( 'word three' );
		expect( project.read( 'build/index.js' ) ).toContain( 'word one' );
		await release( 'word three' );

		const { url, sourceMapURL } = scripts.find( ( it ) =>
			/\/index\.\w+\.hot-update/.test( it.url )
		);
		const early = JSON.parse( atob( sourceMapURL.split( 'base64,' )[ 1 ] ) );
		const file = `${ url.slice( url.indexOf( 'build/' ) ) }.map`;
		await eventually( () => project.exists( file ) ).toBe( true );
		const { sources, sourcesContent, mappings } = JSON.parse( project.read( file ) );
		const index = sources.findIndex( ( it ) => it.endsWith( '/src/index.js' ) );
		expect( [ early.sources[ index ], early.sourcesContent[ index ], early.mappings ] ).toEqual(
			[ sources[ index ], sourcesContent[ index ], mappings ]
		);
		await devtools.detach();
	} );

	// Once the build goes on, it may keep the server from hearing the report for a second.
	test( 'the page reports the save before it lets the build go on', async () => {
		const first = sent.length;
		setWord( 'reported' );
		const reportAt = () =>
			sent.findIndex(
				( it, index ) =>
					index >= first &&
					it.answer?.outcomes.some( ( { status } ) => status === 'applied' )
			);
		await eventually( reportAt ).not.toBe( -1 );
		const answer = () => sent.slice( reportAt() ).find( ( it ) => it.hash );
		await eventually( answer ).toBeDefined();
		expect( sent.slice( 0, reportAt() ) ).not.toContainEqual( answer() );
		await eventually( () => project.read( 'build/index.js' ) ).toContain( 'word reported' );
	} );

	test( 'a chunk that it loads meanwhile has the new code', async () => {
		hold( 'word four', 'later two' );
		project.edit( 'src/later.js', 'one', 'two' );
		setWord( 'four' );
		await server.waitFor( /The build is held/, { from } );
		await eventually( word ).toBe( 'word four' );
		const later = filtered( 'acme.later' )();
		await server.waitFor( /Waiting for the changed files/, { from } );
		await release( 'word four' );
		expect( await later ).toBe( 'later two' );
	} );

	test( 'a chunk with a hash in its name follows an edit that comes with the fix of an error', async () => {
		project.write( { 'src/later.js': 'export default (' } );
		await server.waitFor( /Error in/, { from } );
		project.write( { 'src/later.js': `export default 'later three';` } );
		await eventually( filtered( 'acme.later' ) ).toBe( 'later three' );
	} );

	test( 'after one that replaces the code for loading chunks, a fetched update still applies', async () => {
		// An import never settles if an update removes its chunk while that is loading.
		await eventually( filtered( 'acme.later' ) ).toBe( 'later one' );
		project.edit( 'src/index.js', /addFilter\( 'acme.later.*/, '' );
		await eventually( filtered( 'acme.later' ) ).toBeUndefined();
		await eventually( () => project.read( 'build/index.js' ) ).not.toContain( 'acme/later' );

		// The update that follows a build with errors is fetched. This build has a warning too.
		const good = project.read( 'src/index.js' );
		const requests = [];
		tab.page.on(
			'request',
			( it ) => it.url().includes( '.hot-update.' ) && requests.push( it.url() )
		);
		project.write( { 'src/index.js': `${ good }\nrequire( window.name ); import './none';` } );
		await server.waitFor( /Warning[^]*Error/, { from } );
		await tab.page.locator( '[id$="-dev-server-client-overlay"]' ).waitFor();
		expect( requests ).toEqual( [] );
		project.write( { 'src/index.js': good.replace( 'word one', 'word fixed' ) } );
		await eventually( word ).toBe( 'word fixed' );
		expect( requests ).not.toEqual( [] );
		expect( tab.reloads() ).toBe( 0 );
	} );

	test( 'a reload waits for the build, so that there is only one', async () => {
		hold( 'word five' );
		project.edit(
			'src/index.js',
			/^([^]*)word one/,
			( _, start ) => `import '@wordpress/wordcount';\n${ start }word five`
		);
		await server.waitFor( /Waiting for the changed files/, { from } );
		expect( tab.reloads() ).toBe( 0 );
		await release( 'word five' );
		await eventually( word ).toBe( 'word five' );
		await server.waitFor( /Page \d+ connected/, { from } );
		expect( tab.reloads() ).toBe( 1 );
	} );

	// Windows ends a process without letting it clean up.
	test.skipIf( process.platform === 'win32' )(
		'a server that is stopped first writes the build that the page runs, so the page stays hot',
		async () => {
			hold( 'word six' );
			setWord( 'six' );
			await eventually( word ).toBe( 'word six' );
			const stopped = server.stop();
			await Promise.race( [ stopped, server.waitFor( /Stopping waits/, { from } ) ] );
			await Promise.all( [ release( 'word six' ), stopped ] );

			server = await project.startDevServer( { command, env, port: server.port } );
			await comeBackTo( tab );
			await server.waitFor( /Page 1 connected/ );
			setWord( 'seven' );
			await eventually( word ).toBe( 'word seven' );
			await eventually( () => project.read( 'build/index.js' ) ).toContain( 'word seven' );
			expect( tab.reloads() ).toBe( 0 );
		}
	);

	test( 'the first build shows that the plugin leaves scripts alone, and a later one may disprove it', async () => {
		// A server never trusts the plugin again.
		onTestFinished( stop );
		await tab.page.goto( 'about:blank' );
		await stop();
		server = await project.startDevServer( { command, env } );
		await visit();

		setWord( 'two' );
		await eventually( word ).toBe( 'word two' );
		await server.waitFor( /before its build has ended/ );
		expect( server.output() ).not.toContain( 'Each save waits' );

		setWord( '%WORD%' );
		await eventually( word ).toBe( 'word rewritten' );
		await server.waitFor( /Page 2 connected/ );
		from = server.output().length;
		setWord( 'and%WORD%' );
		await eventually( word ).toBe( 'word andrewritten' );
		expect( server.output().slice( from ) ).not.toContain( 'before its build has ended' );
		expect( tab.reloads() ).toBe( 1 );
		expect( server.output().match( /Each save waits .* rewrites scripts/g ) ).toHaveLength( 1 );
	} );

	test( 'a plugin that has rewritten the first build gets no update sent early until a save has cleared it', async () => {
		onTestFinished( stop );
		await tab.page.goto( 'about:blank' );
		await stop();
		setWord( '%WORD%' );
		server = await project.startDevServer( { command, env } );
		await visit();

		setWord( 'and%WORD%' );
		await eventually( word ).toBe( 'word andrewritten' );
		expect( server.output() ).not.toContain( 'before its build has ended' );
		expect( tab.reloads() ).toBe( 0 );
	} );
} );
