import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { PATIENCE } from '../../../support/index.mjs';
import { start } from '../../blocks/start.mjs';
import { notesOf, screenshot, versionOf } from '../../safety/page.mjs';
import { BUNDLERS } from '../../safety/project.mjs';
import { siteScenarios } from '../../site/index.mjs';
import { startHttpsProxy } from '../../webpack/https-proxy.mjs';

process.env.TEST_BROWSER = 'webkit';
const world = siteScenarios( BUNDLERS.start, { only: [ 'markup', 'leaving' ] } );

test( 'a page that comes back from the back-forward cache catches up, and may reload at once', async () => {
	const { tab, project, site } = world;
	await world.open( { 'demo.php': '<p>Kept 1</p>' } );
	await tab.page.evaluate( () => ( window.isKept = true ) );
	await tab.visit( `${ site.url }/readme.html` );
	const from = world.server.output().length;
	project.edit( 'demo.php', 'Kept 1', 'Kept 2' );
	await world.server.waitFor( /demo\.php is a change of/, { from } );
	await tab.page.evaluate( () => void setTimeout( () => history.back() ) );
	await tab.page.getByText( 'Kept 2' ).waitFor();
	expect( await tab.page.evaluate( () => window.isKept ) ).toBe( true );

	const version = `Version ${ Date.now() }`;
	project.edit( 'src/site.js', /Version \d+/, version );
	await eventually( versionOf( tab ) ).toBe( version );
	expect( tab.logged( /Waiting/ ) ).toEqual( [] );
} );

test( 'an https page says why it cannot connect, and a certificate on the dev server mends that', async () => {
	const { browser, project, site } = world;
	const proxy = await startHttpsProxy( () => site.port );
	onTestFinished( proxy.stop );
	const origin = `https://127.0.0.1:${ proxy.port }`;
	await world.open( {
		'demo.php': '<p>Secure 1</p>',
		'hooks.php': `<?php remove_action( 'template_redirect', 'redirect_canonical' );
			if ( ${ proxy.port } === (int) explode( ':', $_SERVER['HTTP_HOST'] )[1] ) {
				ob_start( fn( $html ) => str_replace( '${ site.url }', '${ origin }', $html ) );
			}`,
	} );
	const page = await browser.newPage( {
		viewport: { width: 1280, height: 800 },
		ignoreHTTPSErrors: true,
	} );
	page.setDefaultTimeout( PATIENCE );
	page.setDefaultNavigationTimeout( PATIENCE );
	const visit = () => page.goto( world.url.replace( site.url, origin ) );
	await visit();
	await eventually( notesOf( { page } ) ).toEqual( [
		expect.stringMatching(
			/Safari does not let an https page connect to ws:\/\/localhost:\d+\./
		),
	] );
	await screenshot( { page }, 'mixed-content' );

	await world.tab.visit( 'about:blank' );
	await world.server.stop();
	world.server = await start.startDevServer( project, site, { args: [ '--server-type=https' ] } );
	await visit();
	project.edit( 'demo.php', 'Secure 1', 'Secure 2' );
	await page.getByText( 'Secure 2' ).waitFor();
} );
