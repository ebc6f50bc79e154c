// What the check of stored content costs on a large site, and what it takes from a save and from typing.
import { setTimeout as sleep } from 'node:timers/promises';
import { start } from '../browser/blocks/start.mjs';
import { addPosts, BLOCK, quote, SAVE } from '../browser/site-check/project.mjs';
import { createProject, openPostEditor, startSite } from '../support/index.mjs';
import { untilQuiet } from './editor.mjs';
import { compare } from './measure.mjs';

const POSTS = { empty: 0, small: 1000, large: 5000 };
/** Ten blocks, no two of which are alike on the whole site. */
export const CONTENT = Array.from( { length: 10 }, ( _, index ) =>
	quote( `Author {n}.${ index }` )
).join( '\n\n' );
const CHECK_STARTED_MS = 400;
const TYPING_RENDERED_MS = 200;
const LONG = { timeout: 300_000 };

const isDownload = ( request ) =>
	/content\.raw|_fields=.*(content|instance)/.test( decodeURIComponent( request.url() ) );

async function open( browser, posts, closers ) {
	const project = createProject( BLOCK, { name: 'bench' } );
	closers.push( project.remove );
	await start.startDevServer( project );
	const site = await startSite( { plugins: [ project.dir ] } );
	closers.push( site.stop );
	if ( posts ) {
		await addPosts( site, posts, CONTENT );
	}
	const editor = await openPostEditor( browser, site, { content: quote( 'Jo' ) } );
	closers.unshift( editor.close );
	const { page } = editor;
	let [ edits, checks ] = [ 0, 0 ];

	return {
		/** From a save until its report, and how many blocks the page downloaded for it. */
		async check() {
			// One block turns invalid or valid again each time, as a check that finds nothing new says nothing.
			const condition = ++checks % 2 ? "author === 'Hero'" : 'false';
			const bodies = [];
			const collect = ( response ) =>
				isDownload( response.request() ) && bodies.push( response.text() );
			page.on( 'response', collect );
			const reported = page.waitForEvent( 'console', {
				predicate: ( line ) => /^\[block-refresh\] acme\/quote: /.test( line.text() ),
				...LONG,
			} );
			const startedAt = Date.now();
			project.write( {
				'src/quote/save.js': SAVE.replace(
					'"cite"',
					`{ ${ condition } ? 'footer' : 'cite' }`
				),
			} );
			const report = ( await reported ).text();
			const time = Date.now() - startedAt;
			page.off( 'response', collect );
			const valid = ( posts * 10 + 2 - ( checks % 2 ) ).toLocaleString( 'en' );
			if ( ! report.includes( `: ${ valid } valid` ) ) {
				throw new Error( `The check did not cover the site: ${ report }` );
			}
			const blocks =
				( await Promise.all( bodies ) ).join().match( /<!-- wp:acme/g )?.length ?? 0;
			return { time, blocks };
		},

		/** A new `save` with the same markup, so that every stored block is parsed again. */
		async startCheck() {
			const swapped = page.waitForEvent( 'console', ( line ) =>
				/Swapped/.test( line.text() )
			);
			project.edit( 'src/quote/save.js', /$/, `window.checks = ${ ++edits };\n` );
			await swapped;
		},

		/** From saving the `edit` component until the first frame that shows it. */
		async save() {
			const label = `edit-${ ++edits }`;
			await editor.canvas.locator( 'body' ).evaluate( ( body, expected ) => {
				parent.shownAt = new Promise( ( resolve ) => {
					const observer = new MutationObserver( () => {
						if ( body.querySelector( `[data-edit="${ expected }"]` ) ) {
							observer.disconnect();
							requestAnimationFrame( () => resolve( Date.now() ) );
						}
					} );
					observer.observe( body, { subtree: true, attributes: true, childList: true } );
				} );
			}, label );
			const startedAt = Date.now();
			project.edit( 'src/quote/edit.js', /data-edit="[^"]+"/, `data-edit="${ label }"` );
			return ( await page.evaluate( () => window.shownAt ) ) - startedAt;
		},

		/** From a key until the frame after it, on average over a word. */
		async type() {
			const field = editor.canvas.locator( '[data-type="acme/quote"] p' );
			await field.focus();
			const startedAt = performance.now();
			for ( const key of 'word ' ) {
				await page.keyboard.press( key );
				await page.evaluate( () => new Promise( requestAnimationFrame ) );
			}
			return ( performance.now() - startedAt ) / 5;
		},
	};
}

/** Each save comes while one check is still running, if the site is large. */
async function saveAndType( site, samples ) {
	await untilQuiet();
	await site.save();
	await site.startCheck();
	for ( let count = 0; count < 7; count++ ) {
		await sleep( CHECK_STARTED_MS );
		samples.keys.push( await site.type() );
		await sleep( TYPING_RENDERED_MS );
		samples.saves.push( await site.save() );
	}
}

async function measure( { empty, small, large }, first ) {
	const [ peer, ours ] = [
		{ saves: [], keys: [] },
		{ saves: [], keys: [] },
	];
	const later = { small: [], large: [] };
	for ( let round = 0; round < 3; round++ ) {
		await saveAndType( empty, peer );
		await untilQuiet();
		later.small.push( await small.check() );
		await saveAndType( large, ours );
		// This one takes the place of the check that is running, and leaves the page idle.
		later.large.push( await large.check() );
	}

	const growth = ( what, samples ) =>
		compare(
			what,
			samples.large.map( ( { time } ) => time ),
			samples.small.map( ( { time } ) => ( time * POSTS.large ) / POSTS.small ),
			{ target: 1 }
		);
	return [
		compare( 'Save to screen, during a check', ours.saves, peer.saves, { target: 1.1 } ),
		compare( 'A key, during a check', ours.keys, peer.keys ),
		growth( 'The first check, with its download', first ),
		growth( 'A later check', later ),
		compare(
			'Downloaded by a later check, against the first',
			later.large.map( ( { blocks } ) => blocks ),
			later.large.map( () => first.large[ 0 ].blocks ),
			{ unit: 'blocks' }
		),
	];
}

/** From a save to the report, on a site of that many posts. */
export async function timeFirstCheck( browser, posts ) {
	const closers = [];
	try {
		const site = await open( browser, posts, closers );
		await untilQuiet();
		return ( await site.check() ).time;
	} finally {
		for ( const close of closers ) {
			await close();
		}
	}
}

export async function checkSite( browser ) {
	const [ sites, first, closers ] = [ {}, {}, [] ];
	try {
		for ( const [ name, posts ] of Object.entries( POSTS ) ) {
			sites[ name ] = await open( browser, posts, closers );
			// At once, before the check that follows a load has done any of the work.
			first[ name ] = [ await sites[ name ].check() ];
		}
		return await measure( sites, first );
	} finally {
		for ( const close of closers ) {
			await close();
		}
	}
}
