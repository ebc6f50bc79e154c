// What is particular to Vite, on the front end of a site with a domain of its own and no SCRIPT_DEBUG.
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { applyFilters } from '../support/filters.mjs';
import { createProject, freePort, launchBrowser, openTab, startSite } from '../support/index.mjs';
import { buildWithVite, startVite, viteConfig } from './vite.mjs';

const filterFile = ( name, value, imports = '' ) => `${ imports }
import { addFilter } from '@wordpress/hooks';
addFilter( '${ name }', 'acme', ( all ) => [ ...all, ${ value } ] );
`;

const FILES = {
	'plugin.php': `<?php
/* Plugin Name: Vite under test */
require __DIR__ . '/build/enqueue.php';
add_action( 'wp_enqueue_scripts', function () {
	wp_add_inline_script( 'acme-main', 'var afterMain = typeof window.imported;' );
	wp_register_script( 'between', false, array( 'acme-main' ) );
	wp_enqueue_script( 'later', plugins_url( 'later.js', __FILE__ ), array( 'between' ), '1', true );
	wp_add_inline_script( 'later', 'var order = [ typeof window.imported ];', 'before' );
	wp_add_inline_script( 'later', 'order.push( "after" );' );
}, 20 );
add_action( 'wp_footer', fn() => print '<p id="styles">' . count( glob( __DIR__ . '/styles/*.json' ) ) . '</p>' );
`,
	'later.js': 'order.push( typeof window.imported );',
	'src/main.js': `import * as hooks from '@wordpress/hooks';
import domReady from '@wordpress/dom-ready';
import { check } from '@wordpress/icons';
import { escape } from './escape';
import { name } from './data.json';
import classes from './box.module.css';
import { images } from './images';
import Label from './läbel one';
import './first.css';
import './second entry';

import.meta.glob( './parts/*.js', { eager: true } );
hooks.addFilter( 'label', 'acme', () => [ Label().props.children ] );
window.imported = { domReady: typeof domReady, icon: check.props.viewBox, escaped: escape( '<' ), box: classes.box, name };
window.images = images;
window.lazy = () => import( '@wordpress/hooks' ).then( ( { addFilter } ) => typeof addFilter );
`,
	'src/escape.js': "export { escapeHTML as escape } from '@wordpress/escape-html';",
	'src/läbel one.js': 'export default function Label() { return <b>One</b>; }',
	'src/images.js': `import large from './large öne.png';
import small from './small.png';
import shape from './shape.svg';
import kept from './small.png?no-inline';
import forced from './other.png?inline';
export const images = () => [ large, small, shape, kept, forced, new URL( './other.png', import.meta.url ).href ];
`,
	'src/large öne.png': Buffer.alloc( 5000, 1 ),
	'src/other.png': Buffer.alloc( 5000, 2 ),
	'src/small.png': Buffer.alloc( 10, 3 ),
	'src/shape.svg': '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0"/></svg>',
	'src/data.json': { name: 'data' },
	'src/box.module.css': '.box { color: red; }',
	'src/first.css': 'body { outline-color: rgb(1, 0, 0); }',
	'src/parts/b.js': filterFile( 'parts', "'b'" ),
	'src/second entry.js': filterFile(
		'second',
		"'one'",
		'window.runs = ( window.runs ?? 0 ) + 1;'
	),
};

let project, site, browser, tab, server, port, imagesInDevelopment;

const filtered = ( name ) => applyFilters( tab.page, name, [] );
const outline = () => tab.page.evaluate( () => getComputedStyle( document.body ).outlineColor );
const scriptUrl = () => tab.page.locator( '#acme-main-js' ).getAttribute( 'src' );

async function withoutReload( edit ) {
	const before = tab.reloads();
	await edit();
	expect( tab.reloads(), tab.logged( /block-refresh/ ).join( '\n' ) ).toBe( before );
}

beforeAll( async () => {
	port = await freePort();
	project = createProject( {
		...FILES,
		'vite.config.mjs': viteConfig( {
			server: { origin: `http://vite.test:${ port }`, host: '127.0.0.1' },
		} ),
		'build/enqueue.php': '<?php',
	} );
	site = await startSite( {
		plugins: [ project.dir ],
		host: 'acme.test',
		constants: { SCRIPT_DEBUG: false },
	} );
	project.write( {
		build: null,
		'assets.json': {
			config: { handlePrefix: 'acme', site: site.url },
			assets: {
				wp_enqueue_scripts: [
					{ handle: 'main', path: '/main', ext: 'js' },
					{ handle: 'second', path: '/second entry', ext: 'js' },
				],
			},
		},
	} );
	[ server, browser ] = await Promise.all( [ startVite( project, port ), launchBrowser() ] );
	tab = await openTab( browser );
	await tab.visit( site.url );
} );

afterAll( async () => {
	await browser?.close();
	await site?.stop();
	await project?.remove();
} );

async function expectImportsToWork() {
	await eventually( () => tab.page.evaluate( () => window.imported ) ).toEqual( {
		domReady: 'function',
		icon: '0 0 24 24',
		escaped: '&lt;',
		name: 'data',
		box: expect.stringContaining( 'box' ),
	} );
	expect( await tab.page.evaluate( () => window.lazy() ) ).toBe( 'function' );
	expect( await tab.page.evaluate( () => window.afterMain ) ).toBe( 'object' );
	await eventually( () => tab.page.evaluate( () => window.order ) ).toEqual( [
		'object',
		'object',
		'after',
	] );
}

describe( 'while it runs', () => {
	test( 'Vite says that it is ready only once the site loads from it', () => {
		expect( server.output() ).toMatch( /now loads from this server[^]*ready in/ );
	} );

	test( 'entries are modules from server.origin, with no version', async () => {
		expect( await scriptUrl() ).toMatch( new RegExp( `^http://vite\\.test:${ port }/[^?]+$` ) );
		expect( await tab.page.locator( '#acme-main-js' ).getAttribute( 'type' ) ).toBe( 'module' );
	} );

	test( "every form of import, a package's too, gets WordPress's script", expectImportsToWork );

	test( 'an image, whose URL a block may save, comes from the site', async () => {
		const images = () => tab.page.evaluate( () => window.images() );
		const firstBytes = async () =>
			tab.page.evaluate( () =>
				Promise.all(
					window
						.images()
						.map(
							async ( url ) =>
								new Uint8Array( await ( await fetch( url ) ).arrayBuffer() )[ 0 ]
						)
				)
			);
		expect( ( await images() ).join() ).not.toContain( 'vite.test' );
		const tag = '<'.charCodeAt( 0 );
		expect( await firstBytes() ).toEqual( [ 1, 3, tag, 3, 2, 2 ] );

		project.write( { 'src/large öne.png': Buffer.alloc( 5000, 4 ) } );
		await eventually( firstBytes ).toEqual( [ 4, 3, tag, 3, 2, 2 ] );
		project.write( { 'src/other.png': Buffer.alloc( 5000, 5 ) } );
		await eventually( firstBytes ).toEqual( [ 4, 3, tag, 3, 5, 5 ] );
		imagesInDevelopment = await images();
	} );

	test( "only the site's origin is admitted, and the terminal names another", async () => {
		const allowed = async ( origin ) =>
			(
				await fetch( `http://127.0.0.1:${ port }/src/escape.js`, { headers: { origin } } )
			).headers.get( 'access-control-allow-origin' );
		expect( await allowed( site.url ) ).toBe( site.url );
		expect( await allowed( 'http://localhost:8888' ) ).toBeNull();
		await server.waitFor( /Refused "http:\/\/localhost:8888".*assets\.json/ );
	} );

	test( 'with no Fast Refresh a component edit moves up to its registration', () =>
		withoutReload( async () => {
			project.edit( 'src/läbel one.js', 'One', 'Two' );
			await eventually( () => filtered( 'label' ) ).toEqual( [ 'Two' ] );
			expect( tab.logged( /SCRIPT_DEBUG/ ) ).toHaveLength( 1 );
		} ) );

	test( 'an entry that another imports runs once for each edit and each page load', async () => {
		const runs = () => tab.page.evaluate( () => window.runs );
		await withoutReload( async () => {
			project.edit( 'src/second entry.js', 'one', 'two' );
			await eventually( () => filtered( 'second' ) ).toEqual( [ 'two' ] );
			project.edit( 'src/läbel one.js', 'Two', 'Three' );
			await eventually( () => filtered( 'label' ) ).toEqual( [ 'Three' ] );
		} );
		expect( await runs() ).toBe( 2 );
		await tab.visit( site.url );
		await eventually( runs ).toBe( 1 );
	} );

	test( 'a save between the request of a script and its run is not missed', async () => {
		const { page } = tab;
		// The page that is still open fetches its scripts too, to search them for selectors.
		const fetched = page.waitForResponse(
			( it ) =>
				/second%20entry\.js(\?|$)/.test( it.url() ) &&
				it.request().resourceType() === 'script'
		);
		// No module runs, and so no socket opens, until Vite's client has arrived.
		await page.route(
			'**/@vite/client',
			async ( route ) => {
				await ( await fetched ).finished();
				const from = server.output().length;
				project.edit( 'src/second entry.js', 'two', 'meanwhile' );
				await server.waitFor( /No page is connected/, { from } );
				await route.continue();
			},
			{ times: 1 }
		);
		await tab.visit( site.url );
		await eventually( () => filtered( 'second' ) ).toEqual( [ 'meanwhile' ] );
		expect( await page.evaluate( () => window.runs ) ).toBe( 2 );
	} );

	test( 'an edit to a style variation reaches the front end', async () => {
		await tab.visit( site.url );
		await tab.untilFollowing();
		project.write( { 'styles/dark.json': { version: 3 } } );
		await eventually( () => tab.page.locator( '#styles' ).textContent() ).toBe( '1' );
		expect( tab.logged( /Updated the page's markup \(styles\/dark\.json/ ) ).toHaveLength( 1 );
		expect( tab.reloads() ).toBe( 0 );
		await expectImportsToWork();
	} );

	test( 'files join, leave and return to a glob in its order', () =>
		withoutReload( async () => {
			for ( const [ content, expected ] of [
				[ filterFile( 'parts', "'a'" ), [ 'a', 'b' ] ],
				[ null, [ 'b' ] ],
				[ filterFile( 'parts', "'again'" ), [ 'again', 'b' ] ],
			] ) {
				project.write( { 'src/parts/a.js': content } );
				await eventually( () => filtered( 'parts' ) ).toEqual( expected );
			}
		} ) );

	test( 'an import is applied once its file exists and has the export', () =>
		withoutReload( async () => {
			const failures = () => tab.logged( /failed, so the last working version stays/ ).length;
			for ( const files of [
				{
					'src/parts/b.js': filterFile(
						'parts',
						'word',
						"import { word } from '../word';"
					),
				},
				{ 'src/word.js': 'export const other = 1;' },
			] ) {
				const before = failures();
				project.write( files );
				await eventually( failures ).toBeGreaterThan( before );
				expect( await filtered( 'parts' ) ).toContain( 'b' );
			}
			project.write( { 'src/word.js': "export const word = 'word';" } );
			await eventually( () => filtered( 'parts' ) ).toContain( 'word' );
		} ) );

	test( 'a broken stylesheet keeps its last version, and a newly imported one applies', () =>
		withoutReload( async () => {
			project.write( { 'src/first.css': '@import "./missing.css";' } );
			await eventually( () => tab.logged( /src\/first\.css failed/ ) ).not.toEqual( [] );
			expect( await outline() ).toBe( 'rgb(1, 0, 0)' );
			project.write( {
				'src/first.css': FILES[ 'src/first.css' ],
				'src/next.scss': 'body { outline-color: rgb(2, 0, 0); }',
			} );
			project.edit(
				'src/main.js',
				"'./first.css';",
				"'./first.css';\nimport './next.scss';"
			);
			await eventually( outline ).toBe( 'rgb(2, 0, 0)' );
		} ) );

	test( 'a hand-written accept gets its updates from Vite', () =>
		withoutReload( async () => {
			const own = () => tab.page.evaluate( () => window.own );
			project.write( { 'src/parts/own.js': 'window.own = 1;\nimport.meta.hot?.accept();' } );
			await eventually( own ).toBe( 1 );
			project.edit( 'src/parts/own.js', '1', '2' );
			await eventually( own ).toBe( 2 );
		} ) );

	test( 'importing a script that the page lacks reloads it with that script', async () => {
		project.write( {
			'src/word.js':
				"import { autop } from '@wordpress/autop';\nexport const word = autop( 'a' ).trim();",
		} );
		await eventually( () => filtered( 'parts' ) ).toContain( '<p>a</p>' );
		expect(
			tab.logged( /Reloaded the page: src\/word\.js imports @wordpress\/autop/ )
		).not.toEqual( [] );
	} );

	test( 'a page that loaded a broken script recovers on the next good save', async () => {
		project.edit( 'src/läbel one.js', '</b>', '</b' );
		await server.waitFor( /läbel one\.js:/ );
		await tab.visit( site.url );
		await tab.page.locator( 'vite-error-overlay' ).waitFor( { state: 'attached' } );
		project.edit( 'src/läbel one.js', '</b', '!</b>' );
		await eventually( () => filtered( 'label' ) ).toEqual( [ expect.stringMatching( /!$/ ) ] );
	} );
} );

describe( 'when it stops', () => {
	const signal = ( name ) =>
		process.kill( JSON.parse( project.read( 'build/vite-heartbeat' ) ).pid, name );

	test( 'with no build the site tells administrators, and an open page catches up on the next start', async () => {
		await server.stop();
		const other = await openTab( browser );
		await other.visit( site.url );
		expect( await other.page.content() ).not.toMatch( /vite build|vite\.test/ );
		await other.visit( `${ site.url }/wp-admin/profile.php` );
		await other.visit( site.url );
		expect( await other.page.getByRole( 'alert' ).textContent() ).toMatch(
			/has stopped.*vite build/
		);
		await other.close();

		project.write( { 'src/second entry.js': filterFile( 'second', "'restarted'" ) } );
		await buildWithVite( project );
		server = await startVite( project, port );
		await eventually( () => filtered( 'second' ) ).toEqual( [ 'restarted' ] );
		expect( await scriptUrl() ).toContain( 'vite.test' );
	} );

	test( 'after a crash the site falls back to the last build', async () => {
		signal( 'SIGKILL' );
		await server.stop();
		expect( project.exists( 'build/vite-heartbeat' ) ).toBe( true );
		await tab.visit( site.url );
		expect( await scriptUrl() ).toMatch( /\/build\/main\.js\?ver=/ );
		await expectImportsToWork();
	} );

	test( 'the build gives each image the URL that it had in development', async () => {
		expect( await tab.page.evaluate( () => window.images() ) ).toEqual( imagesInDevelopment );
	} );

	test( 'a copy on another host ignores the date of its files', async () => {
		const heartbeat = JSON.parse( project.read( 'build/vite-heartbeat' ) );
		async function scriptWith( seconds ) {
			const time = Math.round( Date.now() / 1000 ) + seconds;
			project.write( { 'build/vite-heartbeat': { ...heartbeat, machine: 'other', time } } );
			// As a zip that was made in a time zone further east is unpacked.
			const future = new Date( Date.now() + 3_600_000 );
			fs.utimesSync( project.path( 'build/vite-heartbeat' ), future, future );
			await tab.visit( site.url );
			return scriptUrl();
		}
		// This is what PHP in a container sees while Vite runs.
		expect( await scriptWith( 0 ) ).toContain( 'vite.test' );
		expect( await scriptWith( -20 ) ).toContain( '/build/main.js' );
		expect( await scriptWith( 3600 ) ).toContain( '/build/main.js' );
	} );

	test( "Ctrl-C puts the build's enqueue.php back", async () => {
		const built = project.read( 'build/enqueue-last-build.php' );
		server = await startVite( project, port );
		signal( 'SIGINT' );
		await eventually( () => project.read( 'build/enqueue.php' ) ).toBe( built );
		expect( built ).not.toContain( 'vite' );
	} );
} );
