// Takes the picture of docs/change-a-block.md: the editor and the terminal after a change to `save`.
import path from 'node:path';
import { setUp, step } from './setup.mjs';

await setUp();
const { createProject, launchBrowser, root, startSite } =
	await import( '../test/support/index.mjs' );
const { openEditor } = await import( '../test/support/editor.mjs' );
const { start } = await import( '../test/browser/blocks/start.mjs' );
const { BLOCK, quote } = await import( '../test/browser/site-check/project.mjs' );

const picture = path.join( root, 'docs', 'stored-content.png' );

/** Runs in the page: shows what the dev server printed under the editor. */
function addTerminal( text ) {
	const terminal = document.body.appendChild( document.createElement( 'pre' ) );
	terminal.style.cssText = `position: fixed; inset: auto 0 0; z-index: 1000000; margin: 0;
		padding: 18px 28px; background: #1d2327; color: white; font: 14px/1.5 monospace`;
	terminal.textContent = text;
}

step( 'Starting a site with a block' );
const project = createProject( BLOCK, { name: 'screenshot' } );
const server = await start.startDevServer( project );
const site = await startSite( { plugins: [ project.dir ] } );
const browser = await launchBrowser();
try {
	await site.createPost( quote( 'Sam' ) + quote( 'Kim' ), {
		post_title: 'Home',
		post_type: 'page',
	} );
	const id = await site.createPost( quote( 'Jo' ), { post_title: 'About' } );
	const editor = await openEditor(
		browser,
		`${ site.url }/wp-admin/post.php?post=${ id }&action=edit`,
		{
			viewport: { width: 1100, height: 680 },
			deviceScaleFactor: 1.5,
		}
	);

	const from = server.output().length;
	project.edit( 'src/quote/save.js', '"cite"', '"footer"' );
	await server.waitFor( /deprecate acme\/quote/, { from } );
	await editor.page.getByRole( 'button', { name: /with the new markup/ } ).waitFor();
	await editor.page.evaluate( addTerminal, server.output().slice( from ).trim() );
	await editor.page.screenshot( { path: picture } );
	console.log( `Wrote ${ path.relative( root, picture ) }` );
} finally {
	await browser.close();
	await project.remove();
	await site.stop();
}
