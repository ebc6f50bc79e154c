// Random series of typing, saves, edits of the code and reloads lose no value, and write to the
// database only when they may. `SERIES=300` runs that many, from the seed in `SEED` on.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test } from 'vitest';
import {
	createProject,
	launchBrowser,
	openPostEditor,
	openSiteEditor,
	startSite,
} from '../../support/index.mjs';
import { start } from '../blocks/start.mjs';
import { CONTENT, LIBRARIES, ORIGINAL, OTHER_FILES, sourcesOf } from './code.mjs';
import { runSeries, STEPS } from './series.mjs';

const firstSeed = Number( process.env.SEED ?? 1 );
const count = Number( process.env.SERIES ?? 3 );
const length = Number( process.env.STEPS ?? 12 );

const code = { ...ORIGINAL, library: LIBRARIES[ 0 ] };
let project, server, site, browser;

const EDITORS = {
	draft: () => openPostEditor( browser, site, { content: CONTENT, status: 'draft' } ),
	'published post': () => openPostEditor( browser, site, { content: CONTENT } ),
	template: () => openSiteEditor( browser, site, { content: CONTENT } ),
};

beforeAll( async () => {
	project = createProject( { ...OTHER_FILES, ...sourcesOf( code ) }, { name: 'nothing-lost' } );
	// The series decides when an autosave runs.
	site = await startSite( { plugins: [ project.dir ], constants: { AUTOSAVE_INTERVAL: 86400 } } );
	server = await start.startDevServer( project, site );
	browser = await launchBrowser();
} );

afterAll( async () => {
	await browser?.close();
	await project?.remove();
	await site?.stop();
} );

async function run( kind, steps ) {
	// A series that has failed leaves its edits behind.
	if ( Object.entries( ORIGINAL ).some( ( [ name, value ] ) => code[ name ] !== value ) ) {
		await server.stop();
		project.write( sourcesOf( Object.assign( code, ORIGINAL ) ) );
		server = await start.startDevServer( project, site );
	}
	const editor = await EDITORS[ kind ]();
	onTestFailed( () => console.log( editor.logged( /block-refresh\]/ ).join( '\n' ) ) );
	onTestFinished( () => editor.close() );
	const post = await editor.select( 'core/editor', 'getCurrentPost' );
	await runSeries( { project, site, editor, code, id: post.wp_id ?? post.id }, steps );
	expect( editor.dialogs ).toEqual( [] );
}

test( 'an autosave and a reload keep a value whose attribute is renamed', () =>
	run( 'draft', [
		...[ 'rename in the schema', 'type a label', 'autosave', "a plugin's autosave", 'preview' ],
		...[ 'reload', 'type a note', 'autosave' ],
	] ) );

test( 'a reload keeps what was typed in one field before and after an autosave', () =>
	run( 'draft', [ 'type a label', 'autosave', 'type a label', 'reload' ] ) );

/** Any step may follow any other. These runs come up too, since a fault often needs all of one. */
const RUNS = [
	[ 'type a label', 'autosave', 'type a label' ],
	[ 'type a label', 'reload' ],
	[ 'type a note', 'autosave' ],
];
const RUN = fc.noBias( fc.constantFrom( ...Object.keys( STEPS ), ...RUNS, ...RUNS ) );

for ( let seed = firstSeed; seed < firstSeed + count; seed++ ) {
	const kind = Object.keys( EDITORS )[ seed % 3 ];
	test( `a random series loses nothing of a ${ kind } (seed ${ seed })`, () =>
		run( kind, fc.sample( RUN, { seed, numRuns: length } ).flat().slice( 0, length ) ) );
}
