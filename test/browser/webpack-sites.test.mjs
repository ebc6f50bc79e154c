// What `start` and `withBlockRefresh` mend beyond the transform. Two plugins run at once throughout,
// with wp-scripts' default port and the same package name, for a site on a domain of its own.
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { eventually } from '../support/eventually.mjs';
import { applyFilters } from '../support/filters.mjs';
import {
	comeBackTo,
	createProject,
	freePort,
	launchBrowser,
	openPostEditor,
	openTab,
	startSite,
} from '../support/index.mjs';
import { startHttpsProxy } from './webpack/https-proxy.mjs';
import { startHot } from './webpack/hot.mjs';
import { BLOCKS, bump, NO_BLOCK, plainBlock, WEBPACK_CONFIG } from './webpack/projects.mjs';

const CARD =
	'<!-- wp:acme/card --><div class="wp-block-acme-card">Card</div><!-- /wp:acme/card -->';
const CONTENT = `${ CARD }<!-- wp:acme/latest /--><!-- wp:acme/other /-->`;

let blocks, solo, blocksServer, soloServer, browser;

const textOf = ( scope, selector ) => () => scope.locator( selector ).first().textContent();
const styleOf = ( locator, property ) => () =>
	locator.evaluate( ( element, name ) => getComputedStyle( element )[ name ], property );
const filtered = ( tab, hook ) => () => applyFilters( tab.page, hook, 'nothing' );
const portOf = ( project ) => JSON.parse( project.read( 'build/block-refresh/server.json' ) ).port;

const startBlocks = () =>
	startHot( blocks, [ '--blocks-manifest', '--experimental-modules' ], { configs: 2 } );

beforeAll( async () => {
	blocks = createProject( BLOCKS, { name: 'acme' } );
	solo = createProject( NO_BLOCK, { name: 'acme' } );
	[ blocksServer, soloServer, browser ] = await Promise.all( [
		startBlocks(),
		startHot( solo ),
		launchBrowser(),
	] );
} );

afterAll( async () => {
	await browser?.close();
	await blocks?.remove();
	await solo?.remove();
} );

describe( 'on acme.test', () => {
	let site, editor, front, card;
	let expectedReloads = 0;

	/** Opens a post on the front end, in the one tab that is kept for that. */
	const showPost = async ( content ) =>
		front.visit( `${ site.url }/?p=${ await site.createPost( content ) }` );

	async function expectEditorReload( line ) {
		await eventually( editor.reloads ).toBe( ++expectedReloads );
		await editor.ready();
		await eventually( () => editor.logged( line ) ).toHaveLength( 2 );
	}

	beforeAll( async () => {
		site = await startSite( { host: 'acme.test', plugins: [ blocks.dir, solo.dir ] } );
		editor = await openPostEditor( browser, site, { content: CONTENT } );
		front = await openTab( browser );
		card = editor.canvas.locator( '.wp-block-acme-card' );
	} );

	afterEach( ( { task } ) => {
		if ( task.result.state === 'fail' ) {
			const lines = [ editor, front ].flatMap( ( tab ) => tab.logged( /./ ).slice( -12 ) );
			console.log(
				[ ...lines, blocksServer.output().slice( -600 ) ]
					.map( ( text ) => text.slice( 0, 600 ) )
					.join( '\n' )
			);
		}
		const reloads = editor.reloads();
		const expected = expectedReloads;
		expectedReloads = reloads;
		expect( reloads, 'Reloads of the editor' ).toBe( expected );
		expect( editor.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
		expect( site.log() ).toBe( '' );
	} );

	afterAll( async () => {
		await editor?.close();
		await front?.close();
		await site?.stop();
	} );

	test( 'scripts enqueued by hand run before their inline scripts, and share one copy of a module', async () => {
		expect( await editor.page.evaluate( () => window.seenInline.sort() ) ).toEqual( [
			'first 1, shared 1',
			'second 1, shared 1',
			'solo 1, own 1',
		] );
		await eventually( () => card.textContent() ).toContain( 'shared 1' );
		expect( await editor.page.evaluate( () => window.sharedRuns ) ).toBe( 1 );
	} );

	test( 'a block keeps the script handles that it has in production', async () => {
		expect(
			await site.php(
				"return WP_Block_Type_Registry::get_instance()->get_registered( 'acme/card' )->editor_script_handles;"
			)
		).toEqual( [ 'acme-card-editor-script' ] );
	} );

	test( 'a plugin with no block is hot', async () => {
		const text = bump( solo, 'src/index.js', 'solo ' );
		await eventually( filtered( editor, 'solo.index' ) ).toContain( text );
	} );

	test( 'scripts enqueued by hand are all hot beside blocks', async () => {
		await card.getByRole( 'button' ).click();
		const second = bump( blocks, 'src/second.js', "'second " );
		await eventually( filtered( editor, 'acme.second' ) ).toContain( second.slice( 1 ) );

		const shared = bump( blocks, 'src/shared.js', "'shared " ).slice( 1 );
		await eventually( filtered( editor, 'acme.first' ) ).toContain( shared );
		await eventually( filtered( editor, 'acme.second' ) ).toContain( shared );
		await eventually( () => card.textContent() ).toContain( `${ shared } 1 clicks` );
		expect( await editor.page.evaluate( () => window.sharedRuns ) ).toBe( 2 );
	} );

	test( 'two projects take different ports, and each updates only its own modules', async () => {
		expect( portOf( solo ) ).not.toBe( portOf( blocks ) );
		const own = bump( solo, 'src/shared.js', 'own ' );
		const first = bump( blocks, 'src/first.js', "'first " ).slice( 1 );
		await eventually( filtered( editor, 'solo.index' ) ).toContain( own );
		await eventually( filtered( editor, 'acme.first' ) ).toContain( `${ first }, shared` );
		expect( soloServer.output() + blocksServer.output() ).not.toMatch( /Refused|EADDRINUSE/ );
	} );

	test( "a slow update is reported in its own project's terminal, after the other's save", async () => {
		const from = [ blocksServer, soloServer ].map( ( server ) => server.output().length );
		const held = [];
		// Both the hot update and the fetch of the editor's page wait until the other project is done.
		const slow = ( { href } ) =>
			href.includes( '/post.php' ) ||
			( href.includes( `/${ path.basename( solo.dir ) }/` ) &&
				href.endsWith( '.hot-update.js' ) );
		await editor.page.route( slow, ( route ) => held.push( route ) );
		onTestFinished( () => editor.page.unroute( slow ) );
		// With a new image, the update does not come early over the socket, and the page has to fetch it.
		solo.write( { 'src/dot.png': 'An image' } );
		solo.edit( 'src/index.js', /^/, `import './dot.png';\n` );
		bump( solo, 'src/index.js', 'solo ' );
		solo.write( { 'unused.php': '<?php' } );
		// A hot update is a file for each chunk that has changed.
		const kinds = () => held.map( ( route ) => route.request().resourceType() );
		await eventually( kinds ).toEqual( expect.arrayContaining( [ 'script', 'fetch' ] ) );
		bump( blocks, 'src/second.js', "'second " );
		await blocksServer.waitFor( /\(src\/second\.js\)/, { from: from[ 0 ] } );

		await Promise.all( held.map( ( route ) => route.continue() ) );
		await editor.page.unroute( slow );
		await soloServer.waitFor( /Swapped filter solo\/index/, { from: from[ 1 ] } );
		await soloServer.waitFor( /\(.*unused\.php/, { from: from[ 1 ] } );
		expect( blocksServer.output().slice( from[ 0 ] ) ).not.toMatch( /solo|unused/ );
		expect( soloServer.output() ).not.toContain( 'Each save waits' );
	} );

	test( 'styles reach the canvas with no flash, and previews old and new', async () => {
		const openPreview = async ( id ) => {
			await editor.page.evaluate( ( elementId ) => {
				const host = Object.assign( document.createElement( 'div' ), { id: elementId } );
				document.body.append( host );
				const preview = wp.element.createElement( wp.blockEditor.BlockPreview, {
					blocks: wp.blocks.createBlock( 'acme/card' ),
				} );
				wp.element.createRoot( host ).render( preview );
			}, id );
			return editor.page.frameLocator( `#${ id } iframe` ).locator( '.wp-block-acme-card' );
		};
		const earlier = await openPreview( 'earlier' );
		await eventually( styleOf( earlier, 'paddingLeft' ) ).toBe( '1px' );
		await showPost( CARD );

		// Every moment at which the sheets change, and every frame that is drawn.
		await card.evaluate( ( element ) => {
			window.paddings = new Set();
			const note = () => window.paddings.add( getComputedStyle( element ).paddingLeft );
			const everyFrame = () => requestAnimationFrame( () => ( note(), everyFrame() ) );
			new MutationObserver( note ).observe( document.head, {
				childList: true,
				attributes: true,
				subtree: true,
			} );
			note();
			everyFrame();
		} );
		blocks.edit( 'src/card/editor.scss', '1px', '22px' );
		await eventually( styleOf( card, 'paddingLeft' ) ).toBe( '22px' );
		blocks.edit( 'src/card/style.scss', '1px', '33px' );
		await eventually( styleOf( card, 'paddingRight' ) ).toBe( '33px' );
		expect( await card.evaluate( () => [ ...window.paddings ] ) ).toEqual( [ '1px', '22px' ] );
		await eventually( () =>
			editor.canvas.locator( 'link[href*="card/index.css"]' ).count()
		).toBe( 1 );

		for ( const preview of [ earlier, await openPreview( 'later' ) ] ) {
			await eventually( styleOf( preview, 'paddingLeft' ) ).toBe( '22px' );
			await eventually( styleOf( preview, 'paddingRight' ) ).toBe( '33px' );
		}
		await editor.page.evaluate( () =>
			document.querySelectorAll( '#earlier, #later' ).forEach( ( host ) => host.remove() )
		);

		// There WordPress prints a small stylesheet into the page.
		expect( await front.page.locator( 'style#acme-card-style-inline-css' ).count() ).toBe( 1 );
		await eventually(
			styleOf( front.page.locator( '.wp-block-acme-card' ), 'paddingRight' )
		).toBe( '33px' );
		expect( front.reloads() ).toBe( 0 );
		expect( blocks.read( 'build/card/index-rtl.css' ) ).toContain( 'padding-right: 22px' );
	} );

	test( 'a stylesheet that the editor was given as text is swapped too', async () => {
		await eventually( styleOf( card, 'paddingTop' ) ).toBe( '1px' );
		blocks.edit( 'src/first.scss', '1px', '11px' );
		await eventually( styleOf( card, 'paddingTop' ) ).toBe( '11px' );
	} );

	test( "render.php refreshes that block's preview, and patches the front end", async () => {
		await showPost( '<!-- wp:acme/latest /-->' );
		await front.untilFollowing();
		await eventually( textOf( editor.canvas, '.other' ) ).toContain( 'Render 1' );
		const rendered = [];
		editor.page.on( 'request', ( request ) =>
			rendered.push(
				...( decodeURIComponent( request.url() ).match( /(?<=block-renderer\/)[\w/]+/ ) ??
					[] )
			)
		);

		const text = bump( blocks, 'src/latest/render.php', 'Render ' );
		await eventually( textOf( editor.canvas, '.latest' ) ).toContain( text );
		await eventually( textOf( front.page, '.latest' ) ).toContain( text );
		expect( [ ...new Set( rendered ) ] ).toEqual( [ 'acme/latest' ] );
		expect( front.reloads() ).toBe( 0 );
		expect(
			front.logged( /Updated the page's .*markup.*src\/latest\/render.php/ )
		).not.toEqual( [] );
		expect( await editor.select( 'core/editor', 'isEditedPostDirty' ) ).toBe( false );
	} );

	test( 'other PHP refreshes every preview, and patches the front end', async () => {
		await showPost( '<!-- wp:acme/latest /-->' );
		await front.untilFollowing();
		const word = bump( blocks, 'plugin.php', 'word ' );
		await eventually( textOf( editor.canvas, '.latest' ) ).toContain( word );
		await eventually( textOf( editor.canvas, '.other' ) ).toContain( word );
		await eventually( textOf( front.page, '.latest' ) ).toContain( word );
		expect( front.reloads() ).toBe( 0 );
	} );

	test.each( [
		[
			'a block with no script',
			'<!-- wp:acme/bare /-->',
			'bare/render.php',
			'Bare ',
			'.bare',
			0,
		],
		[ 'a view script', CARD, 'card/view.js', 'view ', '.wp-block-acme-card', 1 ],
		[
			'a script module',
			'<!-- wp:acme/interactive /-->',
			'interactive/view.js',
			'Module ',
			'.interactive',
			0,
		],
	] )(
		'%s updates the front end, and never reloads the editor',
		async ( _, content, file, label, selector, reloads ) => {
			await showPost( content );
			await front.untilFollowing();
			await eventually( textOf( front.page, selector ) ).toContain( `${ label }1` );
			const text = bump( blocks, `src/${ file }`, label );
			// A view script runs again first, and the page then asks the site before it reloads.
			await eventually( front.reloads ).toBe( reloads );
			await eventually( textOf( front.page, selector ) ).toContain( text );
			expect( front.reloads() ).toBe( reloads );

			// Once a later edit shows, the editor has heard of this one.
			const edit = bump( blocks, 'src/card/edit.js', 'Edit ' );
			await eventually( () => card.textContent() ).toContain( edit );
		}
	);

	test( 'a block.json that no script imports is hot, and reaches the manifest', async () => {
		blocks.edit( 'src/latest/block.json', 'Acme latest', 'Newest' );
		await eventually( () =>
			editor.select( 'core/blocks', 'getBlockType', 'acme/latest' )
		).toMatchObject( { title: 'Newest' } );
		expect( blocks.read( 'build/blocks-manifest.php' ) ).toContain( 'Newest' );
	} );

	test( 'a broken edit shows its error and stays off the disk', async () => {
		const overlay = editor.page.locator( '[id$="-dev-server-client-overlay"]' );
		const built = blocks.read( 'build/card/index.js' );
		blocks.edit( 'src/card/edit.js', 'return (', 'return ( (' );
		await overlay.waitFor();
		expect( blocks.read( 'build/card/index.js' ) ).toBe( built );

		blocks.edit( 'src/card/edit.js', /return \( \(\s*<div/, 'return ( <div title="mended"' );
		await eventually( () => card.getAttribute( 'title' ) ).toBe( 'mended' );
		await overlay.waitFor( { state: 'detached' } );
	} );

	test( 'another origin is refused, and the terminal says how to allow it', async () => {
		/** The first message that a page of that origin gets, without the site's token. */
		async function greetingFor( origin ) {
			const socket = new WebSocket( `ws://localhost:${ portOf( blocks ) }/ws`, { origin } );
			const [ message ] = await once( socket, 'message' );
			socket.close();
			return JSON.parse( message ).type;
		}

		expect( await greetingFor( 'http://named.test:81' ) ).toBe( 'hot' );
		expect( await greetingFor( 'http://named.test:82' ) ).toBe( 'error' );
		await blocksServer.waitFor( /Refused/ );
		expect( blocksServer.output().match( /\[block-refresh\] Refused.*/g ) ).toEqual( [
			"[block-refresh] Refused a page from 'http://named.test:82'. If that is your site, write withBlockRefresh( config, { site: 'http://named.test:82' } ) in webpack.config.js.",
		] );
	} );

	test( "a page of another project is turned away, even from this machine's own origin", async () => {
		const url = `ws://localhost:${ portOf( blocks ) }/ws?token=&target=block-refresh-other`;
		const socket = new WebSocket( url, { origin: 'http://localhost:83' } );
		const messages = [];
		socket.on( 'message', ( message ) => messages.push( message ) );
		await once( socket, 'close' );
		expect( messages ).toEqual( [] );
	} );

	test( 'the site works while the dev server is stopped, and an open editor catches up', async () => {
		const before = await card.textContent();
		await blocksServer.stop();
		await showPost( `${ CARD }<!-- wp:acme/latest /-->` );
		await eventually( textOf( front.page, '.wp-block-acme-card' ) ).toContain( 'view' );

		const edit = bump( blocks, 'src/card/edit.js', 'Edit ' );
		const render = bump( blocks, 'src/latest/render.php', 'Render ' );
		blocks.edit( 'src/card/editor.scss', /\d+px/, '44px' );
		blocksServer = await startBlocks();
		await Promise.all( [ editor, front ].map( comeBackTo ) );

		await eventually( () => card.textContent() ).toBe( before.replace( /Edit \d+/, edit ) );
		await eventually( styleOf( card, 'paddingLeft' ) ).toBe( '44px' );
		await eventually( textOf( editor.canvas, '.latest' ) ).toContain( render );
		await eventually( textOf( front.page, '.latest' ) ).toContain( render );
	} );

	test( 'an editor that no update can reach after a restart reloads, and keeps its content', async () => {
		await editor.insertBlock( 'core/paragraph', { content: 'Unsaved' } );
		await soloServer.stop();
		solo.write( { 'node_modules/.cache': null, build: null } );
		const text = bump( solo, 'src/index.js', 'solo ' );
		soloServer = await startHot( solo );
		await comeBackTo( editor );

		await expectEditorReload( /Reloaded the page: the dev server has no update/ );
		await eventually( filtered( editor, 'solo.index' ) ).toContain( text );
		await eventually( editor.content ).toContain( 'Unsaved' );
		expect( blocksServer.output() + soloServer.output() ).not.toMatch( /Refused.*acme\.test/ );
	} );

	test( 'a new block folder is picked up, and is hot', async () => {
		// Moved into place, so that no build sees half of it.
		blocks.write(
			Object.fromEntries(
				Object.entries( plainBlock( 'fresh' ) ).map( ( [ file, content ] ) => [
					`.staged/${ file }`,
					content,
				] )
			)
		);
		fs.renameSync( blocks.path( '.staged/src/fresh' ), blocks.path( 'src/fresh' ) );
		await eventually( () =>
			editor.select( 'core/blocks', 'getBlockType', 'acme/fresh' )
		).toBeDefined();

		await editor.insertBlock( 'acme/fresh' );
		await eventually( textOf( editor.canvas, '[data-type="acme/fresh"]' ) ).toBe( 'fresh 1' );
		const text = bump( blocks, 'src/fresh/index.js', '>fresh ' ).slice( 1 );
		await eventually( textOf( editor.canvas, '[data-type="acme/fresh"]' ) ).toBe( text );
	} );
} );

describe( 'on https, with SCRIPT_DEBUG off', () => {
	let proxy, site, editor, card;

	beforeAll( async () => {
		proxy = await startHttpsProxy( () => site.port );
		const url = `https://secure.test:${ proxy.port }`;
		site = await startSite( {
			plugins: [ blocks.dir, solo.dir ],
			constants: { SCRIPT_DEBUG: false, WP_HOME: url, WP_SITEURL: url },
		} );
		fs.writeFileSync(
			path.join( site.dir, 'wp-content', 'mu-plugins', 'https.php' ),
			"<?php $_SERVER['HTTPS'] = 'on';"
		);
		editor = await openPostEditor(
			browser,
			{ ...site, url },
			{ content: CONTENT, ignoreHTTPSErrors: true }
		);
		card = editor.canvas.locator( '.wp-block-acme-card' );
	} );

	afterAll( async () => {
		await editor?.close();
		await site?.stop();
		proxy?.stop();
	} );

	test( 'blocks load, and edits to components, registrations and render.php show', async () => {
		expect(
			await editor.page.evaluate( () => [ location.protocol, typeof ReactRefreshRuntime ] )
		).toEqual( [ 'https:', 'undefined' ] );
		await eventually( () => card.textContent() ).toContain( 'Edit' );

		const edit = bump( blocks, 'src/card/edit.js', 'Edit ' );
		await eventually( () => card.textContent() ).toContain( edit );
		const keyword = bump( blocks, 'src/card/index.js', 'keyword ' );
		await eventually( () =>
			editor.select( 'core/blocks', 'getBlockType', 'acme/card' )
		).toMatchObject( { keywords: [ keyword ] } );
		const render = bump( blocks, 'src/latest/render.php', 'Render ' );
		await eventually( textOf( editor.canvas, '.latest' ) ).toContain( render );

		expect( editor.reloads() ).toBe( 0 );
		expect( editor.logged( /SCRIPT_DEBUG/ ) ).toHaveLength( 1 );
	} );

	async function expectHotWith( ...args ) {
		await soloServer.stop();
		soloServer = await startHot( solo, args );
		await editor.visit( editor.page.url() );
		await editor.ready();
		const text = bump( solo, 'src/index.js', 'solo ' );
		await eventually( filtered( editor, 'solo.index' ) ).toContain( text );
		expect( editor.reloads() ).toBe( 0 );
	}

	test( 'a dev server on every interface of a container is reached on localhost', async () => {
		// This is what `host: '0.0.0.0'` tells the page, with the server still on loopback.
		solo.write( {
			'webpack.config.js': WEBPACK_CONFIG.replace(
				/withBlockRefresh\( (.*) \)/,
				"withBlockRefresh( { ...$1, devServer: { client: { webSocketURL: { hostname: '0.0.0.0' } } } } )"
			),
		} );
		await expectHotWith();
	} );

	test( 'a dev server behind the https router of a container', async () => {
		const port = await freePort();
		const router = await startHttpsProxy( () => port );
		onTestFinished( router.stop );
		solo.write( { 'webpack.config.js': WEBPACK_CONFIG } );
		await expectHotWith(
			`--port=${ port }`,
			'--allowed-hosts=secure.test',
			`--client-web-socket-url=wss://secure.test:${ router.port }/ws`
		);
	} );
} );
