// `start` on the pages of a network's sub-site: the usual scenarios, and then the page cache and the opcache.
import fs from 'node:fs';
import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { readFolder } from '../../../support/folders.mjs';
import { useNginx } from '../../../support/nginx/index.mjs';
import { valueOf } from '../../any-file/page.mjs';
import { notesOf, screenshot } from '../../safety/page.mjs';
import { BUNDLERS } from '../../safety/project.mjs';
import { siteScenarios } from '../../site/index.mjs';
import { answerTo, expectReload, localize, untilNoiseIsKnown } from '../../site/scenarios.mjs';
import { forgetUncheckedPhp, NEVER_LOOKS, withConfig } from '../../whole-project/project.mjs';

// The list saves files while no page is open, after which a cache rightly has the old page.
useNginx( { rules: { hasNoCache: true } } );
const world = siteScenarios( BUNDLERS.start, { only: [] } );

const everything = test.runIf( process.env.EVERYTHING );
const text = ( words ) => `<p id="text">${ words }</p>`;
const shown = () => world.tab.page.locator( '#text' ).textContent();
const served = async () => ( await fetch( world.url ) ).text();
const save = ( files ) => answerTo( world, () => world.project.write( files ) );

/** Opens the page as a visitor who has not been here before. */
async function openUnder( rules, files ) {
	await world.tab.visit( 'about:blank' );
	await world.tab.page.context().clearCookies();
	await world.site.configure( rules );
	await world.open( files );
	await untilNoiseIsKnown( world.tab.page );
}

test( 'the stack is what it says', async () => {
	const { site, project } = world;
	expect( world.url ).toMatch( /^https:\/\/acme\.test:\d+\/blog2\/page\/$/ );
	expect(
		await site.php( `return array(
			PHP_SAPI, get_current_blog_id(), ini_get( 'opcache.revalidate_freq' ), opcache_get_status( false )['opcache_enabled'],
			is_file( '${ project.path( 'style.css' ) }' ), is_link( get_stylesheet_directory() ), wp_get_theme()->exists() );` )
	).toEqual( [ 'fpm-fcgi', 2, '2', true, false, false, true ] );
} );

test( 'a stylesheet with a fixed version, which never expires, is still new after a reload', async () => {
	const { tab, project } = world;
	const mark = valueOf( tab.page.locator( 'html' ), '--fixed' );
	project.write( { 'fixed.css': ':root { --fixed: 0 }' } );
	await openUnder( undefined, {
		'hooks.php': `<?php add_action( 'wp_enqueue_scripts', fn() => wp_enqueue_style( 'fixed', get_theme_file_uri( 'fixed.css' ), array(), '1' ) );`,
	} );
	const renewals = () =>
		tab.page.evaluate(
			() =>
				performance
					.getEntriesByType( 'resource' )
					.filter( ( it ) => it.name.endsWith( 'fixed.css?ver=1' ) ).length
		);
	for ( const value of [ '1', '2' ] ) {
		const before = await renewals();
		project.write( { 'fixed.css': `:root { --fixed: ${ value } }` } );
		await eventually( mark ).toBe( value );
		await eventually( renewals ).toBeGreaterThan( before );
	}
	await tab.page.reload();
	const [ size ] = await tab.page.evaluate( () =>
		performance
			.getEntriesByName( document.querySelector( '#fixed-css' ).href )
			.map( ( it ) => it.transferSize )
	);
	expect( size, 'Bytes that did not come from the cache' ).toBe( 0 );
	expect( await mark() ).toBe( '2' );
} );

describe( 'behind a page cache', () => {
	for ( const [ title, rules, declare ] of [
		[ 'ignores the query', { ignoresQuery: true }, test ],
		[ 'has a page for each query', {}, everything ],
	] ) {
		declare( `that ${ title }, a visitor's page is patched and reloaded from PHP`, async () => {
			await openUnder( rules, { 'demo.php': text( 'One' ), 'hooks.php': localize( '1' ) } );
			world.project.write( { 'demo.php': text( 'Two' ) } );
			await eventually( shown ).toBe( 'Two' );
			expect( world.tab.reloads() ).toBe( 0 );
			await expectReload(
				world,
				{ 'hooks.php': localize( '2' ) },
				"hooks.php changed the page's scripts (wp-polyfill-url)"
			);
			expect( await world.tab.page.evaluate( () => window.acme.phone ) ).toBe( '2' );
			expect( await shown() ).toBe( 'Two' );
			expect( await world.tab.page.locator( 'body.logged-in' ).count() ).toBe( 0 );
			expect( await served() ).toContain( text( 'One' ) );
		} );
	}

	everything(
		'a page that was out of date as it loaded catches up with the next save',
		async () => {
			await openUnder( {}, { 'demo.php': text( 'Old' ) } );
			await world.open( { 'demo.php': text( 'New' ) } );
			expect( await shown() ).toBe( 'Old' );
			expect( await save( { 'hooks.php': '<?php // A comment.' } ) ).toMatchObject( [
				{ status: 'applied' },
			] );
			expect( await shown() ).toBe( 'New' );
		}
	);

	async function expectRefusal( rules, files ) {
		await openUnder(
			{ ignoresCookies: true, ...rules },
			{ 'demo.php': text( 'Old' ), ...files }
		);
		const refusal = expect.stringMatching(
			/^demo\.php could not be applied.* A page cache answers/
		);
		expect( await save( { 'demo.php': text( 'New' ) } ) ).toMatchObject( [
			{ status: 'failed', text: refusal },
		] );
		expect( await notesOf( world.tab )() ).toEqual( [ refusal ] );
		await screenshot( world.tab, 'page-cache' );
	}

	test( 'that ignores cookies too, the save fails and names it', () => expectRefusal( {} ) );

	everything( 'so it does with no line of PHP, if the cache tells of its hits', async () => {
		const functions = world.project.read( 'functions.php' );
		onTestFinished( () => openUnder( undefined, { 'functions.php': functions } ) );
		await expectRefusal(
			{ tellsOfHits: true },
			{ 'functions.php': functions.replace( /.*connect\.php.*/, '' ) }
		);
		expect( await served() ).not.toContain( 'data-request' );
	} );

	everything( 'that keeps the home page up, a save waits for PHP to come back', async () => {
		await openUnder( {}, { 'demo.php': text( 'Before' ) } );
		await fetch( new URL( '/', world.url ), { method: 'HEAD' } );
		await world.site.stopPhp();
		const from = world.server.output().length;
		try {
			world.project.write( { 'demo.php': text( 'After' ) } );
			await world.server.waitFor( /\] Waiting for the site, which does not answer/, {
				from,
			} );
		} finally {
			await world.site.startPhp();
		}
		await eventually( shown ).toBe( 'After' );
	} );
} );

describe( 'the opcache', () => {
	/** Runs with the project's files in an opcache that never looks at them again. */
	const whileStuck = ( run ) =>
		withConfig( world.site, '<?php', NEVER_LOOKS, async () => {
			await world.site.clearOpcache();
			await served();
			await run();
		} );
	afterEach( () => forgetUncheckedPhp( world.site ) );

	test( 'is cleared of what the build has written, before a reload', async () => {
		const { project, tab } = world;
		const source = project.read( 'src/site.js' );
		await openUnder( undefined, { 'demo.php': text( 'Any' ) } );
		await whileStuck( async () => {
			// A page at such an address does not fetch itself, so only its reload clears the opcache.
			await tab.visit( `${ world.url }?unknown=1` );
			project.write( {
				'src/site.js': `${ source }\nimport { count } from '@wordpress/wordcount';\nwindow.words = count( 'a b', 'words' );`,
			} );
			await tab.page.getByRole( 'button', { name: 'Reload now' } ).click();
			await eventually( () => tab.page.evaluate( () => window.words ) ).toBe( 2 );
		} );
	} );

	everything( 'is cleared of enqueue.php when assets.json changes', async () => {
		const { project, tab } = world;
		project.write( { 'src/added.css': ':root { --added: yes }' } );
		await openUnder( undefined, {} );
		await whileStuck( async () => {
			project.edit( 'assets.json', '[', '[ { "path": "/added", "ext": "css" },' );
			await eventually( valueOf( tab.page.locator( 'html' ), '--added' ) ).toBe( 'yes' );
		} );
	} );

	everything(
		'expires by itself where nginx denies PHP in wp-content, which is said',
		async () => {
			await openUnder(
				{ deniesPhp: true, hasNoCache: true },
				{ 'demo.php': text( 'Denied' ) }
			);
			await served();
			expect( await save( { 'demo.php': text( 'Late' ) } ) ).toContainEqual(
				expect.objectContaining( { status: 'applied' } )
			);
			expect( await shown() ).toBe( 'Late' );
			expect( world.tab.logged( /The site does not run .*opcache\.php/ ) ).toHaveLength( 1 );
		}
	);

	// It stops the dev server, so it is the last.
	test( 'is out of reach once the dev server has stopped, though its files were left behind', async () => {
		const { project, site, server } = world;
		await openUnder( undefined, { 'demo.php': text( 'Cached' ) } );
		await world.tab.visit( 'about:blank' );
		const theme = await site.php( 'return get_stylesheet_directory_uri();' );
		const folders = [ 'block-refresh', 'build/block-refresh' ];
		const left = folders.map( ( it ) => readFolder( project.path( it ) ) );
		const ask = async ( folder ) => {
			const body = new URLSearchParams( { 'names[]': 'demo.php' } );
			const response = await fetch( `${ theme }/${ folder }/opcache.php`, {
				method: 'POST',
				body,
			} );
			return [ response.status, await response.text() ];
		};
		/** Puts the files back as a server leaves them that was killed so many seconds ago. */
		function leave( index, seconds ) {
			fs.mkdirSync( project.path( folders[ index ] ), { recursive: true } );
			for ( const [ name, content ] of Object.entries( left[ index ] ) ) {
				const time =
					( Date.now() - seconds * 1000 ) / ( name === 'server.json' ? 1 : 1000 );
				const aged = name.endsWith( '.json' ) && { ...JSON.parse( content ), time };
				project.write( { [ `${ folders[ index ] }/${ name }` ]: aged || content } );
			}
		}
		await server.stop();
		await whileStuck( async () => {
			for ( const [ index, folder ] of folders.entries() ) {
				expect( project.exists( `${ folder }/opcache.php` ) ).toBe( false );
				project.write( { 'demo.php': text( folder ) } );
				leave( index, 65 );
				expect( await ask( folder ) ).toEqual( [ 404, '' ] );
				expect( await served() ).not.toContain( text( folder ) );
				leave( index, 20 );
				expect( await ask( folder ) ).toEqual( [ 200, 'clear' ] );
				expect( await served() ).toContain( text( folder ) );
			}
		} );
	} );
} );
