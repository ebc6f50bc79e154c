// `npm run screenshot`: takes the README's picture, of the demo just after a hot edit.
import { cpSync } from 'node:fs';
import path from 'node:path';
import { setUp, step } from './setup.mjs';

await setUp();
const { createProject, launchBrowser, root } = await import( '../test/support/index.mjs' );
const { openEditor } = await import( '../test/support/editor.mjs' );
const { startExample } = await import( '../test/support/examples.mjs' );

const EDITS = [
	[ 'index.js', "icon: 'megaphone',", "icon: 'heart'," ],
	[ 'edit.js', 'Claps: { claps }', 'Hearts: { claps }' ],
	[ 'style.scss', 'info: #3858e9,', 'info: #c2185b,' ],
];
const picture = path.join( root, 'docs', 'demo.png' );

/** Runs in the page: shows the edits and the console lines that they caused under the editor. */
function addCaption( { edits, lines } ) {
	const element = ( style, ...children ) => {
		const node = document.createElement( 'div' );
		node.style.cssText = style;
		node.append( ...children );
		return node;
	};
	const heading = ( text ) => element( 'color: #a7aaad; margin-bottom: 4px', text );
	const columns = edits.map( ( [ file, before, after ] ) =>
		element(
			'',
			heading( `Saved src/callout/${ file }` ),
			element( 'color: #ff9c9c', `- ${ before }` ),
			element( 'color: #8ee6a4', `+ ${ after }` )
		)
	);
	document.body.append(
		element(
			`position: fixed; inset: auto 0 0; z-index: 1000000; padding: 18px 28px; display: grid;
			grid-template-columns: repeat( 3, 1fr ); gap: 14px; background: #1d2327; color: white;
			font: 15px/1.5 monospace`,
			...columns,
			element(
				'grid-column: 1 / -1',
				heading( 'Console' ),
				...lines.map( ( line ) => element( '', line ) )
			)
		)
	);
}

step( 'Starting a copy of the demo' );
const project = createProject( {}, { name: 'screenshot' } );
for ( const name of [ 'src', 'example-blocks.php', 'webpack.config.js' ] ) {
	cpSync( path.join( root, 'examples', 'blocks', name ), project.path( name ), {
		recursive: true,
	} );
}
const example = await startExample( 'blocks', project );
const browser = await launchBrowser();
try {
	const editor = await openEditor( browser, example.editorUrl, {
		viewport: { width: 1200, height: 920 },
		deviceScaleFactor: 1.5,
	} );
	// The floating toolbar would cover the title.
	await editor.dispatch( 'core/preferences', 'set', 'core', 'fixedToolbar', true );
	const { page } = editor;
	const callout = editor.canvas.locator( '.wp-block-example-callout' ).first();
	await callout.locator( 'button' ).click( { clickCount: 3 } );
	await callout
		.locator( 'p' )
		.fill( 'This text is not saved yet, and the page has not reloaded.' );

	for ( const [ file, ...change ] of EDITS ) {
		const logged = page.waitForEvent( 'console', ( line ) =>
			line.text().startsWith( '[block-refresh]' )
		);
		project.edit( `src/callout/${ file }`, ...change );
		await logged;
	}
	await callout.evaluate( async ( node ) => {
		while ( getComputedStyle( node ).getPropertyValue( '--accent' ) !== '#c2185b' ) {
			await new Promise( requestAnimationFrame );
		}
	} );
	if ( editor.reloads() ) {
		throw new Error( 'The page reloaded, so the picture would not be true.' );
	}

	await page.evaluate( addCaption, {
		edits: EDITS,
		lines: editor.logged( /^\[block-refresh\]/ ),
	} );
	await page.screenshot( { path: picture, caret: 'initial' } );
	console.log( `Wrote ${ path.relative( root, picture ) }` );
} finally {
	await browser.close();
	await example.stop();
	await project.remove();
}
