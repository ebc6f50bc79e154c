// After any series of edits, the registries hold what a fresh page load of the same code would.
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { createCompiler } from './support/compiler.mjs';
import { loadPage } from './support/page.mjs';
import {
	ENTRIES,
	OTHER_SCRIPTS,
	edits,
	initialProject,
	toSources,
} from './support/random-project.mjs';
import { toFiles } from './support/session.mjs';
import { snapshot } from './support/snapshot.mjs';

const seed = Number( process.env.SEED ?? 2026 );
const numRuns = Number( process.env.RUNS ?? 12 );

let comparisons = 0;

/** What to print when a comparison fails. */
function tell( previous, sources, lines ) {
	const files = Object.entries( sources ).map( ( [ name, code ] ) => {
		const earlier = code === previous[ name ] ? '' : `\n// It was:\n${ previous[ name ] }`;
		return `// ${ name }.js\n${ code }${ earlier }`;
	} );
	return [ ...files, ...lines ].join( '\n' );
}

// Every project has the same file names, so one warm compiler serves them all.
const build = createCompiler( {}, { entries: ENTRIES } );
afterAll( build.remove );

async function checkSeries( project, series ) {
	build.project.write( toFiles( toSources( project ) ) );
	await build.compile();
	const page = await loadPage( [ build ], OTHER_SCRIPTS );
	try {
		for ( const edit of series ) {
			const working = snapshot( page );
			const previous = toSources( project );
			project = { ...project, ...edit.modules };
			const sources = toSources( project );
			const save = async ( files ) => {
				build.project.write( toFiles( files ) );
				await build.compile();
				await page.update();
			};

			if ( edit.breaks ) {
				await save( {
					...sources,
					first: `${ sources.first } throw new Error( 'broken' );`,
				} );
				expect( snapshot( page ) ).toEqual( working );
			}
			await save( sources );
			const story = tell( previous, sources, page.lines );
			if ( page.reloads ) {
				// The one thing in these projects that cannot be swapped.
				expect( page.lines.join(), story ).toContain( 'which other code then replaces' );
				return;
			}

			const fresh = await loadPage( [ build ], OTHER_SCRIPTS );
			const expected = snapshot( fresh );
			fresh.close();
			expect( snapshot( page ), story ).toEqual( expected );
			comparisons++;
		}
	} finally {
		page.close();
	}
}

it( 'holds for random series of edits', { timeout: 60_000 * numRuns }, async () => {
	await fc.assert( fc.asyncProperty( initialProject, edits, checkSeries ), {
		seed,
		numRuns,
		// The `path` that a failure prints replays that one project.
		...( process.env.REPLAY && { path: process.env.REPLAY } ),
		endOnFailure: true,
	} );
	expect( comparisons ).toBeGreaterThan( numRuns * 3 );
} );
