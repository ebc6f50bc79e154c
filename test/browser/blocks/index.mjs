// One list of scenarios for every way to compile, bundle and load a block.
//
// A scenario owns the folder `src/<id>`, which holds the block `test/<id>` of fixture.mjs:
//   id, title
//   files     What differs from that block's files.
//   run       Edits them and checks the change, with the helpers of context.mjs.
//   core      Every set-up runs it. By default only `start` runs the others.
//   stored    It starts from a clean post as loaded, where the others start from unsaved typing.
//   remounts  The block's component state cannot survive it.
//   throws    Its code throws on purpose.
//   reloads   It must reload the page, with a console line that matches this.
//   webpack   Its code uses `require.context` or `module.hot`.
//   plugin    It needs our plugin for the bundler, and not only the transform.
// The checks that nothing was lost are made here, around every scenario.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openPostEditor,
	openSiteEditor,
	startSite,
} from '../../support/index.mjs';
import { createContext } from './context.mjs';
import {
	clickCounters,
	expectTypingIsLastUndoStep,
	readRegistries,
	readState,
	startWriting,
} from './editor-state.mjs';
import { blockFiles, inFolder, storedMarkup } from './fixture.mjs';
import basics from './scenarios/basics.mjs';
import changes from './scenarios/changes.mjs';
import failures from './scenarios/failures.mjs';
import organisation from './scenarios/organisation.mjs';
import registries from './scenarios/registries.mjs';

const ALL = [ ...basics, ...organisation, ...changes, ...registries, ...failures ];
// `SCENARIOS=save,styles` builds and loads only those, which is much quicker than `-t`.
// `SCENARIOS=all` runs every scenario, even for a set-up that asks for only the core ones.
const CHOSEN =
	process.env.SCENARIOS === 'all'
		? ALL.map( ( { id } ) => id )
		: process.env.SCENARIOS?.split( ',' );
/** Enough for a set-up whose compiler and host each run the core scenarios in another. */
export const FEW = [ 'edit', 'save', 'filter', 'typescript', 'syntax', 'comment' ];
const TYPED = '[unsaved]';

const isFailure = ( { type, text } ) =>
	type === 'pageerror' || ( type === 'error' && text.includes( '[block-refresh]' ) );

async function expectHot( scenario, context ) {
	const { editor } = context;
	const before = await readState( editor );
	expect( before ).toMatchObject(
		scenario.stored
			? { isDirty: false, hasUndo: false }
			: {
					isDirty: true,
					caret: { hasFocus: true },
					scroll: expect.toSatisfy( ( y ) => y > 0 ),
				}
	);

	await editor.ignorePendingWork();
	await scenario.run( context );

	// Straight after an update the state may still be intact, and a timer or an answer may damage it.
	await editor.settle();
	await eventually( () => readState( editor ) ).toEqual(
		scenario.remounts ? { ...before, counters: expect.anything() } : before
	);
	if ( ! scenario.stored ) {
		await expectTypingIsLastUndoStep( editor, TYPED );
	}
	expect( context.reloads(), 'Reloads' ).toBe( 0 );
	context.expectOneLinePerUpdate();
}

async function expectReload( scenario, context ) {
	const { editor } = context;
	const reloadsBefore = editor.reloads();
	await scenario.run( context );
	await eventually( context.reloads ).toBe( 1 );
	await editor.ready();

	const linesAfterReload = () =>
		context
			.lines()
			.filter(
				( { reloads, text } ) => reloads > reloadsBefore && /Reloaded the page/.test( text )
			)
			.map( ( { text } ) => text );
	await eventually( linesAfterReload ).toEqual( [ expect.stringMatching( scenario.reloads ) ] );
	await context.shows( 'Edit' );
	await eventually( editor.content ).toContain( TYPED );
	await scenario.afterReload?.( context );
	expect( context.reloads(), 'Reloads' ).toBe( 1 );
}

/**
 * Declares the tests of one integration, over one project, dev server and site.
 *
 * @param {Object}   integration
 * @param {Function} integration.files            From the scenarios' ids to the project's config files.
 *                                                Each id has `src/<id>/block.json` and the entry `src/<id>/index.js`.
 *                                                `plugin.php` registers `build/<id>/block.json` unless it is replaced.
 * @param {Function} [integration.startDevServer] Takes the project and the site. By default, `wp-scripts start --hot`.
 * @param {boolean}  [integration.webpack]        False where there is no `require.context` or `module.hot`.
 * @param {boolean}  [integration.plugin]         False where the bundler has only the transform.
 * @param {Object}   [integration.project]        Options of `createProject`, such as `eol`.
 * @param {boolean}  [integration.hidesErrors]    True where the browser keeps the modules' errors from the page.
 * @param {Object}   [options]
 * @param {boolean}  [options.core]               Only the scenarios that are marked `core`.
 * @param {string[]} [options.only]               Only the scenarios with these ids.
 * @param {string}   [options.editor]             `post` or `site`.
 * @param {Object}   [options.site]               Options of `startSite`, such as `version`.
 */
export function blockScenarios(
	integration,
	{ core, only, editor: kind = 'post', site: siteOptions } = {}
) {
	const {
		files,
		startDevServer = ( project ) => project.startDevServer(),
		webpack = true,
		plugin = true,
		hidesErrors = false,
	} = integration;
	const scenarios = ALL.filter(
		( scenario ) =>
			CHOSEN?.includes( scenario.id ) ??
			only?.includes( scenario.id ) ??
			( scenario.core || ! core )
	).filter(
		( scenario ) => ( webpack || ! scenario.webpack ) && ( plugin || ! scenario.plugin )
	);
	const stored = scenarios.filter( ( scenario ) => scenario.stored );
	let project, site, browser, devServer, editor;
	/** The ids of the scenarios that have passed in the open page. */
	let edited = [];

	beforeAll( async () => {
		project = createProject(
			Object.assign(
				{ 'plugin.php': BLOCKS_PLUGIN },
				...scenarios.map( ( { id, files: own } ) =>
					inFolder( `src/${ id }`, { ...blockFiles( id ), ...own } )
				),
				await files( scenarios.map( ( { id } ) => id ) )
			),
			{ name: 'blocks', ...integration.project }
		);
		site = await startSite( { plugins: [ project.dir ], ...siteOptions } );
		devServer = await startDevServer( project, site );
		browser = await launchBrowser();
	} );

	afterAll( async () => {
		await browser?.close();
		await project?.remove();
		await site?.stop();
	} );

	// Loading the editor is the main cost, so a page serves until a scenario fails in it.
	async function provideEditor( storedScenarios = [] ) {
		const content = storedScenarios.map( ( { id } ) => storedMarkup( id ) ).join( '\n' );
		const open = { post: openPostEditor, site: openSiteEditor }[ kind ];
		if ( ! editor ) {
			editor = await open( browser, site, { content } );
			edited = [];
			expect( editor.lines.filter( isFailure ) ).toEqual( [] );
		}
	}

	function declare( scenario ) {
		test( `${ scenario.id }: ${ scenario.title }`, async () => {
			await provideEditor( scenario.stored && stored.slice( stored.indexOf( scenario ) ) );
			const context = { ...createContext( scenario.id, project, editor ), hidesErrors };
			const outputBefore = devServer.output().length;
			try {
				await ( scenario.stored
					? clickCounters( editor, context.name )
					: startWriting( editor, context.name, TYPED ) );
				await ( scenario.reloads ? expectReload : expectHot )( scenario, context );
				expect( context.logged( /already registered/ ) ).toEqual( [] );
				if ( ! scenario.throws ) {
					expect( context.lines().filter( isFailure ) ).toEqual( [] );
				}
				edited.push( scenario.id );
			} catch ( error ) {
				const lines = context.logged( /./ ).map( ( text ) => text.slice( 0, 400 ) );
				const output = devServer.output().slice( outputBefore ).slice( -600 );
				// In the error, they stand in the summary at the end of a long run.
				error.message += [ '', 'The page and the server said:', ...lines, output ].join(
					'\n'
				);
				await editor.close();
				editor = undefined;
				// A file that was left broken would fail every later build.
				const rebuilt = devServer.output().length;
				if ( scenario.throws ) {
					context.write( { ...blockFiles( scenario.id ), ...scenario.files } );
					await devServer
						.waitFor( /./, { from: rebuilt, timeout: 5000 } )
						.catch( () => {} );
				}
				throw error;
			}
		} );
	}

	const hotScenarios = [
		...stored,
		...scenarios.filter( ( scenario ) => ! scenario.stored && ! scenario.reloads ),
	];
	const hotIds = hotScenarios.map( ( { id } ) => id );
	hotScenarios.forEach( declare );

	test.runIf( hotIds.length )(
		'after all those edits, a page load registers the same things in the same order',
		async () => {
			// A page that was opened or reloaded on the way would be compared with its own kind.
			expect( editor?.reloads(), 'Reloads of the page that had the edits' ).toBe( 0 );
			expect( edited, 'Scenarios that ran in this page' ).toEqual( hotIds );
			const hot = await readRegistries( editor );
			await editor.close();
			editor = undefined;
			await provideEditor();
			await eventually( () => readRegistries( editor ) ).toEqual( hot );
		}
	);

	scenarios.filter( ( scenario ) => scenario.reloads ).forEach( declare );
}
