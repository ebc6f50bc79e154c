// Between the dev server and a page: a build folder that arrives late, and a server that is gone.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { applyFilters } from '../../support/filters.mjs';
import { remove } from '../../support/folders.mjs';
import {
	BLOCKS_PLUGIN,
	comeBackTo,
	createProject,
	launchBrowser,
	openTab,
	scratchFolder,
	startSite,
} from '../../support/index.mjs';
import { notesOf } from './page.mjs';
import { BUNDLERS, RUNS_ALL } from './project.mjs';
import { startSlowSync } from '../webpack/slow-sync.mjs';

const ADDRESS = 'build/block-refresh/server.json';
const METADATA = {
	apiVersion: 3,
	name: 'acme/card',
	title: 'Card',
	viewScript: 'file:./view.js',
	style: 'file:./view.css',
};
const FILES = {
	// Small stylesheets would otherwise be printed into the page.
	'plugin.php': `${ BLOCKS_PLUGIN } add_filter( 'styles_inline_size_limit', '__return_zero' );
		add_action( 'wp_footer', fn() => print '<p id="footer">Footer 1</p>' );`,
	'src/card/block.json': METADATA,
	'src/card/view.js': `
		import { addFilter } from '@wordpress/hooks';
		import './look.css';
		addFilter( 'acme.word', 'acme/word', () => 'Word 1' );`,
	'src/card/look.css': '.card { padding-left: 1px; }',
};

describe.each( RUNS_ALL ? [ 'start', 'webpack' ] : [ 'start' ] )( '%s', ( name ) => {
	const bundler = BUNDLERS[ name ];
	let project, server, copy, sync, site, browser, url;

	beforeAll( async () => {
		project = createProject( { ...FILES, ...bundler.files }, { name: 'late' } );
		[ server, browser ] = await Promise.all( [ bundler.start( project ), launchBrowser() ] );
		copy = scratchFolder( 'late-copy' );
		sync = startSlowSync( project.dir, copy );
		site = await startSite( { plugins: [ copy ] } );
		const id = await site.createPost(
			'<!-- wp:acme/card --><p class="card">Saved</p><!-- /wp:acme/card -->'
		);
		url = `${ site.url }/?p=${ id }`;
	} );

	afterAll( async () => {
		sync?.stop();
		await browser?.close();
		await site?.stop();
		await project?.remove();
		remove( copy );
	} );

	async function open( prepare ) {
		const tab = await openTab( browser );
		onTestFinished( tab.close );
		await prepare?.( tab.page );
		await tab.visit( url );
		return tab;
	}

	const wordIn =
		( { page } ) =>
		() =>
			applyFilters( page, 'acme.word' );

	test( 'adding a render.php that prints a script reloads the front end once', async () => {
		const tab = await open();
		await tab.untilFollowing();
		project.write( {
			'src/card/render.php': '<p class="card">Render 1</p><script>window.card = 1;</script>',
			'src/card/block.json': { ...METADATA, render: 'file:./render.php' },
		} );
		await tab.page.getByText( 'Render 1' ).waitFor();
		// Once a later edit shows, the page has heard all that the first one set off.
		project.edit( 'src/card/view.js', 'Word 1', 'Word 2' );
		await eventually( wordIn( tab ) ).toBe( 'Word 2' );
		expect( tab.reloads(), tab.logged( /Reloaded/ ).join( '\n' ) ).toBe( 1 );
	} );

	test( 'scripts, styles and PHP that reach the site three seconds late', async () => {
		const tab = await open();
		await tab.untilFollowing();
		const padding = () =>
			tab.page.locator( '.card' ).evaluate( ( it ) => getComputedStyle( it ).paddingLeft );
		sync.delay = 3000;
		onTestFinished( () => void ( sync.delay = 0 ) );

		project.edit( 'src/card/view.js', /Word \d/, 'Word 3' );
		project.edit( 'src/card/look.css', '1px', '22px' );
		await eventually( wordIn( tab ) ).toBe( 'Word 3' );
		await eventually( padding ).toBe( '22px' );
		await server.waitFor( /Waiting for the changed files to reach the site/ );
		expect( tab.reloads() ).toBe( 0 );

		project.edit( 'plugin.php', 'Footer 1', 'Footer 2' );
		await tab.page.getByText( 'Footer 2' ).waitFor();
		expect( tab.reloads() ).toBe( 0 );
	} );

	test( 'a stylesheet that never reaches the site is not reported as swapped', async () => {
		const tab = await open( ( page ) => page.clock.install() );
		await tab.page.route( /view\.css/, ( route ) =>
			route.fulfill( { contentType: 'text/css', body: '.card { padding-left: 1px; }' } )
		);
		const from = server.output().length;
		project.edit( 'src/card/look.css', /\d+px/, '33px' );
		await eventually( () => tab.page.clock.fastForward( 2000 ).then( notesOf( tab ) ) ).toEqual(
			[
				expect.stringContaining(
					'.css changed, but the site did not serve the new version'
				),
			]
		);
		await server.waitFor( /out of date: \S+\.css changed/, { from } );
		expect( server.output().slice( from ) ).not.toContain( 'Swapped the stylesheet' );
	} );

	test( 'a page stays hot after the user has begun to leave it, and stayed', async () => {
		const tab = await open();
		await tab.page.evaluate( () => window.dispatchEvent( new Event( 'beforeunload' ) ) );
		project.edit( 'src/card/view.js', /Word \d/, 'Word 4' );
		await eventually( wordIn( tab ) ).toBe( 'Word 4' );
	} );

	test( 'pages try five times for a server that is gone, and then when they get the focus', async () => {
		async function openCounting() {
			const counts = { requests: 0, sockets: 0 };
			const pageLoads = [];
			const tab = await open( async ( page ) => {
				page.on(
					'request',
					( it ) => it.url() === url && pageLoads.push( it.resourceType() )
				);
				await page.clock.install();
				page.on(
					'request',
					( request ) => ( counts.requests += request.url().endsWith( 'server.json' ) )
				);
				page.on( 'websocket', () => counts.sockets++ );
			} );
			return Object.assign( tab, { counts, pageLoads } );
		}
		/** Runs the page's clock until it has made that many tries, and then for ten minutes more. */
		async function expectTries( { page, counts }, tries ) {
			await eventually( () =>
				page.clock.fastForward( 30_000 ).then( () => counts.sockets )
			).toBe( tries );
			for ( let minute = 0; minute < 10; minute++ ) {
				await page.clock.runFor( 60_000 );
			}
			expect( counts ).toEqual( { requests: tries, sockets: tries } );
		}

		const developer = await openCounting();
		project.edit( 'src/card/view.js', /Word \d/, 'Word 5' );
		await eventually( wordIn( developer ) ).toBe( 'Word 5' );
		await server.stop();
		// Windows ends a process without letting it clean up.
		expect( project.exists( ADDRESS ) ).toBe( process.platform === 'win32' );
		await expectTries( developer, 1 + 5 );
		expect( await notesOf( developer )() ).toEqual( [
			expect.stringContaining( 'The dev server has stopped' ),
		] );

		const visitor = await openCounting();
		await expectTries( visitor, 5 );
		await comeBackTo( visitor );
		await expectTries( visitor, 6 );
		expect( await notesOf( visitor )() ).toEqual( [] );
		// Only a page that a dev server has admitted asks for its own markup.
		expect( visitor.pageLoads ).toEqual( [ 'document' ] );

		project.edit( 'src/card/view.js', 'Word 5', 'Word 6' );
		server = await bundler.start( project );
		await comeBackTo( developer );
		await eventually( wordIn( developer ) ).toBe( 'Word 6' );
		expect( await notesOf( developer )() ).toEqual( [] );
		expect( developer.reloads() ).toBe( 0 );
	} );
} );
