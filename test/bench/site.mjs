// What a developer waits for after saving a file that a page of the site shows, against loading that page again.
import { setTimeout as sleep } from 'node:timers/promises';
import { start } from '../browser/blocks/start.mjs';
import { startTheme } from '../browser/site/project.mjs';
import { untilQuiet } from './editor.mjs';
import { compare, interleave } from './measure.mjs';

/** The page's later requests, which look for noise and for a stale opcache, are over by then. */
const AFTER_SAVE_MS = 4800;
const AFTER_LOAD_MS = 1600;

const demo = ( pixels ) => ( {
	'demo.php': `<p id="timed" style="--php: ${ pixels }px">Text</p>
		<p data-wp-interactive="acme" data-wp-init="callbacks.start"></p>`,
} );

export async function saveOnSite( browser ) {
	const bundler = { files: demo( 0 ), start: start.startDevServer };
	const { project, tab, url, stop } = await startTheme( browser, bundler );
	const { page } = tab;
	let [ fromJson, fromPhp ] = [ 0, 0 ];

	/** From `action` until a frame in which the paragraph has its indent and the page is interactive. */
	async function time( action, rest ) {
		await untilQuiet();
		const startedAt = Date.now();
		await action();
		const shownAt = await page.waitForFunction(
			( expected ) => {
				const shown = document.querySelector( '#timed:has(+ [data-started])' );
				return shown && getComputedStyle( shown ).textIndent === expected && Date.now();
			},
			`${ fromJson + fromPhp }px`
		);
		await sleep( rest );
		return ( await shownAt.jsonValue() ) - startedAt;
	}

	/** Neither a patch nor a reload can be quicker than this. */
	async function timePhp() {
		await untilQuiet();
		return page.evaluate( async () => {
			const startedAt = performance.now();
			await ( await fetch( location.href, { cache: 'no-store' } ) ).text();
			return performance.now() - startedAt;
		} );
	}

	function themeJson( pixels ) {
		const theme = JSON.parse( project.read( 'theme.json' ) );
		theme.styles.css = `#timed { text-indent: calc(${ pixels }px + var(--php)); }`;
		return { 'theme.json': theme };
	}

	try {
		project.write( themeJson( 0 ) );
		await untilQuiet();
		await tab.visit( url );
		await sleep( AFTER_SAVE_MS );
		const save = ( files ) => time( () => project.write( files ), AFTER_SAVE_MS );
		const { reload, floor, ...edits } = await interleave(
			{
				"a block's PHP": () => save( demo( ++fromPhp ) ),
				'`theme.json`': () => save( themeJson( ++fromJson ) ),
				reload: () => time( () => page.reload( { waitUntil: 'commit' } ), AFTER_LOAD_MS ),
				floor: timePhp,
			},
			{ rounds: 11, warmUp: 1 }
		);
		return [
			...Object.entries( edits ).map( ( [ what, times ] ) =>
				compare( what, times, reload, { target: 0.5 } )
			),
			compare( "PHP's response alone", floor, reload ),
		];
	} finally {
		await stop();
	}
}
