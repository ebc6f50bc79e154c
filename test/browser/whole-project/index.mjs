// One list of scenarios for every kind of file that is not a block's editor script.
//
// A scenario has an `id`, a `title` and `run`, and may say:
//   core            Every set-up runs it. By default only `start` runs the others.
//   blocks          It needs a set-up that builds `block.json`.
//   current         The oldest WordPress lacks its feature.
//   nativePhp       PHP as WebAssembly lacks its feature.
//   changesNothing  There is nothing new to compare with a fresh load.
//   takesFocus      It uses the editor's interface, and so moves the caret.
//   isOutOfDate     The page has to say so.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openEditor } from '../../support/editor.mjs';
import {
	createProject,
	launchBrowser,
	openPostEditor,
	openTab,
	startSite,
} from '../../support/index.mjs';
import blocks from './scenarios/blocks.mjs';
import { expectAsFreshLoad, readWork, startTyping, warmUp } from './editor.mjs';
import otherEditors from './scenarios/other-editors.mjs';
import pages from './scenarios/pages.mjs';
import php from './scenarios/php.mjs';
import { BLOCKS, paragraph, THEME } from './project.mjs';
import siteEditor from './scenarios/site-editor.mjs';

const { EVERYTHING, SCENARIOS, PHP_BINARY } = process.env;

const stored = ( name ) =>
	`<!-- wp:acme/${ name } -->\n<p class="wp-block-acme-${ name }">Saved ${ name }</p>\n<!-- /wp:acme/${ name } -->`;
const CONTENT = `${ paragraph( 'Hello' ) }<!-- wp:acme/word /-->
<!-- wp:heading {"textColor":"brand","fontSize":"lead"} --><h2 class="wp-block-heading has-brand-color has-text-color has-lead-font-size">Presets</h2><!-- /wp:heading -->`;
const BLOCKS_CONTENT =
	[ 'early', 'late', 'fresh' ].map( stored ).join( '' ) + '<!-- wp:acme/rendered /-->';

/**
 * Declares the tests of one set-up, over one theme, dev server and site.
 *
 * @param {Object}   setup
 * @param {Object}   [setup.files]         The project's config files.
 * @param {Function} setup.startDevServer  Takes the project.
 * @param {boolean}  [setup.buildsBlocks]
 * @param {boolean}  [setup.isVite]        It runs the scenarios that are marked `vite` too.
 * @param {Object}   [options]
 * @param {boolean}  [options.core]        Only the `core` scenarios run, unless `EVERYTHING` is set.
 * @param {string}   [options.version]     Of WordPress.
 */
export function wholeProjectScenarios(
	{ files, startDevServer, buildsBlocks = true, isVite },
	{ core: isShort, version } = {}
) {
	const isCurrent = version !== 'oldest';
	const isWanted = ( { id, core } ) =>
		SCENARIOS
			? SCENARIOS === 'all' || SCENARIOS.split( ',' ).includes( id )
			: core || ! isShort || EVERYTHING;
	const isPossible = ( it ) =>
		( buildsBlocks || ! it.blocks ) &&
		( isVite || ! it.vite ) &&
		( isCurrent || ! it.current ) &&
		! ( it.nativePhp && PHP_BINARY === 'wasm' );
	let project, site, browser, devServer;

	beforeAll( async () => {
		project = createProject(
			{ ...THEME, ...( buildsBlocks && BLOCKS ), ...files },
			{ name: 'acme' }
		);
		const constants = { WP_DEVELOPMENT_MODE: 'theme', WP_DEBUG_DISPLAY: true };
		[ site, devServer, browser ] = await Promise.all( [
			startSite( { themes: [ project.dir ], version, constants } ),
			startDevServer( project ),
			launchBrowser(),
		] );
	} );

	afterAll( async () => {
		await browser?.close();
		await project?.remove();
		await site?.stop();
	} );

	/** Loading an editor is the main cost, so a tab serves until a scenario fails in it. */
	function group( title, scenarios, open, check ) {
		const chosen = scenarios.filter( isWanted ).filter( isPossible );
		if ( ! chosen.length ) {
			return;
		}
		describe( title, () => {
			let tab;
			afterAll( () => tab?.close() );
			test.each( chosen.map( ( it ) => [ it.id, it.title, it ] ) )(
				'%s: %s',
				async ( _id, _title, scenario ) => {
					tab ??= await open();
					const [ firstLine, printed ] = [ tab.lines.length, devServer.output().length ];
					const compare = ( readMore ) => expectAsFreshLoad( browser, tab, readMore );
					try {
						await check( scenario, {
							editor: tab,
							tab,
							project,
							site,
							isCurrent,
							compare,
						} );
						expect( tab.logged( /out of date|Waiting to reload/ ).length > 0 ).toBe(
							!! scenario.isOutOfDate
						);
						expect( tab.logged( /wp-block-refresh cannot find/ ) ).toEqual( [] );
						expect( tab.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual(
							[]
						);
					} catch ( error ) {
						const lines = tab.lines
							.slice( firstLine )
							.map( ( { text } ) => text.slice( 0, 400 ) );
						console.log(
							[
								...lines,
								devServer.output().slice( printed ).slice( -600 ),
								site.log().slice( -600 ),
							].join( '\n' )
						);
						await tab.close();
						tab = undefined;
						throw error;
					}
				}
			);
		} );
	}

	async function openPost() {
		const editor = await openPostEditor( browser, site, {
			content: CONTENT + ( buildsBlocks ? BLOCKS_CONTENT : '' ),
		} );
		await warmUp( editor );
		return editor;
	}

	async function openTemplate() {
		const postId = await site.php( "return get_stylesheet() . '//index';" );
		const query = new URLSearchParams( { postType: 'wp_template', postId, canvas: 'edit' } );
		const editor = await openEditor(
			browser,
			`${ site.url }/wp-admin/site-editor.php?${ query }`
		);
		await warmUp( editor );
		return editor;
	}

	group( 'in the post editor', [ ...blocks, ...php ], openPost, async ( scenario, context ) => {
		const { editor } = context;
		await startTyping( editor, '+' );
		const work = await readWork( editor );
		const { text, isMounted } = work;
		const kept = scenario.takesFocus ? { text, isMounted } : work;
		await editor.ignorePendingWork();
		await scenario.run( context );
		expect( await readWork( editor ) ).toMatchObject( kept );
		if ( ! scenario.changesNothing ) {
			await context.compare();
		}
		// A timer or an answer may do its damage later.
		await editor.settle();
		expect( await readWork( editor ) ).toMatchObject( kept );
		expect( editor.reloads(), 'Reloads' ).toBe( 0 );
	} );

	group( 'in the site editor', siteEditor, openTemplate, async ( scenario, context ) => {
		await scenario.run( context );
		expect( context.editor.reloads(), 'Reloads' ).toBe( 0 );
	} );

	group(
		'elsewhere',
		[ ...pages, ...otherEditors ],
		() => openTab( browser ),
		( scenario, context ) => scenario.run( context )
	);
}
