// A development build that has been copied to a public site, as its visitors get it.
import fs from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import {
	comeBackTo,
	createProject,
	launchBrowser,
	openTab,
	startCommand,
	startSite,
} from '../support/index.mjs';

const NAMES = [ 'first', 'second' ];
const block = ( name ) => ( {
	[ `src/${ name }/block.json` ]: { name: `acme/${ name }`, viewScript: 'file:./view.js' },
	[ `src/${ name }/view.js` ]: `
		import { addFilter } from '@wordpress/hooks';
		import image from './dot.png';
		import( './lazy' ).then( ( { word } ) => ( window.lazy = word ) );
		addFilter( 'acme.seen', 'acme/${ name }', ( all ) => [ ...all, '${ name } 1', image ] );`,
	[ `src/${ name }/lazy.js` ]: "export const word = 'lazy';",
	[ `src/${ name }/dot.png` ]: name,
} );
const FILES = Object.assign(
	{
		// With `?cdn`, the build folder is on another origin.
		'plugin.php': `<?php /* Plugin Name: Deployed */
			add_action( 'init', fn() =>
				wp_register_block_types_from_metadata_collection( __DIR__ . '/build', __DIR__ . '/build/blocks-manifest.php' ) );
			add_filter( 'script_loader_src', fn( $url ) =>
			isset( $_GET['cdn'] ) ? str_replace( '//shop.test', '//cdn.test', $url ) : $url );`,
	},
	...NAMES.map( block )
);

let project, server, site, browser, copied;
const posts = {};

const serve = () =>
	project.startDevServer( {
		command: ( port ) => startCommand( project, '--blocks-manifest', '--port', String( port ) ),
		port: server?.port,
	} );

beforeAll( async () => {
	project = createProject( FILES );
	[ server, browser ] = await Promise.all( [ serve(), launchBrowser() ] );
	site = await startSite( { host: 'shop.test', plugins: [ project.dir ] } );
	copied = project.read( 'build/block-refresh/server.json' );
	for ( const name of NAMES ) {
		posts[ name ] = await site.createPost(
			`<!-- wp:acme/${ name } --><p>Saved</p><!-- /wp:acme/${ name } -->`
		);
	}
} );

afterAll( async () => {
	await browser?.close();
	await site?.stop();
	await project?.remove();
} );

/** @param offset How far the browser's clock is ahead, in milliseconds. */
async function open( name, { query = '', offset = 0 } = {} ) {
	const tab = await openTab( browser );
	onTestFinished( tab.close );
	const counts = { tries: 0, sockets: 0 };
	tab.page.on( 'request', ( it ) => ( counts.tries += it.url().endsWith( 'server.json' ) ) );
	tab.page.on( 'websocket', () => counts.sockets++ );
	await tab.page.clock.install( { time: Date.now() + offset } );
	await tab.visit( `${ site.url }/?p=${ posts[ name ] }${ query }` );
	const seen = () => tab.page.evaluate( () => wp.hooks.applyFilters( 'acme.seen', [] ) );
	return Object.assign( tab, { counts, seen } );
}

async function expectNoSocket( { page, counts } ) {
	await eventually( () => page.clock.fastForward( 30_000 ).then( () => counts.tries ) ).toBe( 5 );
	expect( counts.sockets ).toBe( 0 );
}

const HOUR = 3_600_000;
const whileRunning = {};

test( "a developer's page connects, even if its clock is not the dev server's", async () => {
	for ( const name of NAMES ) {
		const tab = await open( name );
		await eventually( () => tab.counts ).toEqual( { tries: 1, sockets: 1 } );
		whileRunning[ name ] = await tab.seen();
	}
	const late = await open( 'first', { offset: HOUR } );
	await eventually( () => comeBackTo( late ).then( () => late.counts.sockets ) ).toBe( 1 );
} );

test.each( NAMES )(
	'once it has stopped, the %s script runs and opens no socket',
	async ( name ) => {
		await server.stop();
		expect( fs.readdirSync( project.path( 'build' ) ) ).not.toContain( 'block-refresh' );
		const tab = await open( name );
		expect( await tab.seen() ).toEqual( whileRunning[ name ] );
		await eventually( () => tab.page.evaluate( () => window.lazy ) ).toBe( 'lazy' );
		await expectNoSocket( tab );
		expect( site.log() ).toBe( '' );

		const fromCdn = await open( name, { query: '&cdn' } );
		await eventually( fromCdn.seen ).toEqual( [
			`${ name } 1`,
			expect.stringContaining( 'cdn.test' ),
		] );
		await expectNoSocket( fromCdn );
	}
);

test( 'a copy that was made while the dev server ran opens no socket', async () => {
	project.write( { 'build/block-refresh/server.json': copied } );
	await expectNoSocket( await open( 'first', { offset: HOUR } ) );
} );

test( 'a page that loaded meanwhile is hot once the dev server is back', async () => {
	project.write( { 'build/block-refresh': null } );
	const tabs = await Promise.all( NAMES.map( ( name ) => open( name ) ) );
	NAMES.forEach( ( name ) => project.edit( `src/${ name }/view.js`, " 1'", " 2'" ) );
	server = await serve();
	for ( const [ index, tab ] of tabs.entries() ) {
		await comeBackTo( tab );
		await eventually( tab.seen ).toContain( `${ NAMES[ index ] } 2` );
		expect( tab.reloads() ).toBe( 0 );
	}
} );
