/**
 * Every cause of a reload, for the page and the server. A row is the text that is printed, with `…`
 * for each value, and what to do about it if there is anything. `npm run docs` makes
 * docs/reloads.md from the rows.
 */

type Rows = Record< string, readonly [ text: string, advice?: string ] >;

const ISOLATE = 'Move that to a file of its own, so that only edits to that file reload.';
const DISPOSE = 'Undo it in `module.hot.dispose`, or move it likewise.';
const UNSUPPORTED = 'Check that your WordPress is supported.';
const USE_ISLANDS = 'Markup that uses the Interactivity API is patched instead.';
const REBUILT = 'The build folder was rebuilt, or syncs slowly.';

/** These and the next two groups continue a sentence that starts with a file. */
export const SCRIPTS = {
	lastingCall: [ 'calls …, which cannot be undone', ISOLATE ],
	lastingUse: [ 'uses …, which cannot be undone', ISOLATE ],
	customElement: [ 'defines the custom element …, which cannot be undone', ISOLATE ],
	replacedGlobal: [ 'replaces …, which cannot be undone', ISOLATE ],
	sentRequest: [ 'sends a … request, which cannot be undone', ISOLATE ],
	lateDispatch: [ 'dispatches … to … from a callback, which cannot be undone', ISOLATE ],
	changedDispatch: [ 'changes what it dispatches to … (…), which cannot be undone', ISOLATE ],
	droppedDispatch: [ 'no longer dispatches … to …, which cannot be undone', ISOLATE ],
	fewerEffects: [
		'makes fewer calls of … than its last version, whose calls were undone',
		ISOLATE,
	],
	missedHook: [ 'hooks into …, which has already run', ISOLATE ],
	addedElements: [ 'adds elements to the page, which cannot be undone', DISPOSE ],
	changedElement: [ 'changes an element of the page, which cannot be undone', DISPOSE ],
	onlySideEffects: [
		'exports nothing and registers nothing, so what it does cannot be undone',
		'Add `module.hot.accept()` and a `dispose` handler.',
	],
	untrackedCall: [
		'changes … through a call that is not tracked',
		'Import the function straight from its package.',
	],
	notTransformed: [
		'calls … but is not transformed by the Babel or SWC plugin',
		'Check your compiler rule, or remove `@block-refresh skip`.',
	],
	dispatchToNewStore: [
		'dispatches … to … while that store is replaced by the same hot update',
		'Put the value in the initial state.',
	],
	overridden: [
		'registers …, which other code then replaces',
		'Use a `blocks.registerBlockType` filter instead.',
	],
	library: [
		'changes the export …, which other scripts get only when the page loads',
		'Define it in another file and re-export it, so that only edits to that file reload.',
	],
	libraryFunction: [
		'changes the export …, which a script may call as a plain function',
		'If it is a component, keep it on the page while you edit it.',
	],
	calledInline: [
		'defines …, which an inline script has used and will not use again',
		'Keep its components in their own files.',
	],
	moduleChunk: [
		'is part of a script module, and cannot be swapped on its own',
		'Import it statically.',
	],
	moduleExports: [
		'has exports, and other script modules would keep using the old ones',
		'Share values through the store.',
	],
	lateStore: [
		'calls store() for … from a callback, not at the top level of the module',
		'Call it at the top.',
	],
	notReached: [
		'changed a component that Fast Refresh did not reach',
		'The page may have a second copy of React, or an extension may have replaced its DevTools hook.',
	],
	notImported: [ 'could not be imported (…)', 'The import map may lack a module.' ],
	untraceable: [
		'cannot be traced to an entry through its imports',
		'Give `import()` a literal path.',
	],
	declined: [
		'has a hot update that the bundler could not apply',
		'Look for `module.hot.decline()`, or a handler that throws.',
	],
	noUpdate: [ 'has no update for the build that this page loaded', REBUILT ],
	notLoaded: [ 'could not be loaded', REBUILT ],
	elementChanged: [ 'changed …, which a script has changed too', USE_ISLANDS ],
	elementUsed: [ 'changed …, which a script uses', USE_ISLANDS ],
	unsupportedRegistry: [
		'changes …, which cannot be hot-reloaded on this version of WordPress',
		UNSUPPORTED,
	],
	swapThrew: [ 'could not be swapped (…)', UNSUPPORTED ],
	unsupportedIsland: [
		'changed an interactive block, which this version of WordPress cannot render again',
		'The same, or a Content Security Policy forbids inline scripts.',
	],
} as const satisfies Rows;

export const EXPECTED = {
	asked: [ 'asks for it with "@block-refresh reload"' ],
	newImport: [ 'imports …, which this page has not loaded' ],
	serverKey: [ 'changed "…", which only the server reads' ],
	editorAssets: [ 'now gives the editor other scripts or styles' ],
	pageAssets: [ 'changed which scripts and styles the page has' ],
	plainFile: [ 'is loaded as it is, with no build, so it cannot be swapped' ],
	deleted: [ 'was deleted, and this page has loaded it' ],
	neverRan: [ 'is part of a script that did not run when the page loaded' ],
	inWorker: [ 'is part of a web worker, which takes no hot updates' ],
	newEntry: [ 'is the new start of a script that this page has run' ],
	noStore: [ 'is a script module that calls no store(), so it cannot be swapped' ],
	initCallback: [ 'changed …, which runs only as the page loads' ],
	pageScripts: [ "changed the page's scripts (…)" ],
	interactivityConfig: [ 'changed wp_interactivity_config(), which scripts read when they load' ],
	navigated: [ 'may have changed a page that a script has fetched or navigated to' ],
	noBaseline: [ 'was saved before the page had a version to compare with' ],
	redirect: [ 'changed whether or where this page redirects' ],
	customizer: [ "may have changed the Customizer's preview, which only the Customizer can load" ],
	rewritten: [ 'was changed by a bundler plugin after this page had run it' ],
	restarted: [ 'started again' ],
	viteAsked: [
		'asked for a full reload, as it does for a new dependency or a changed tsconfig.json',
	],
} as const satisfies Rows;

export const OUT_OF_DATE = {
	contentModel: [ 'changed a post type, a taxonomy or a meta field' ],
	metaBox: [ 'changed a meta box' ],
	inlineCode: [ 'changed the inline code of the script …' ],
	editorSettings: [ 'changed settings that this editor reads only once' ],
	otherEditor: [ 'changed, and this editor reads it only when it loads' ],
	scriptNotLoaded: [ 'added the script …, which could not be loaded' ],
	scriptNeedsLoad: [ 'added the script …, which only a page load can run' ],
	scriptRemoved: [ 'removed the script …, which has already run and cannot be undone' ],
	mayRepeat: [ 'may have changed it, but requesting this page again could repeat an action (…)' ],
	canvasStyle: [
		'changed, and only wp-block-refresh start or withBlockRefresh can swap it in the canvas',
	],
	orphanBlock: [
		'no longer registers the block … in PHP, but a script still registers it',
		'Remove the script too.',
	],
	unreadable: [
		'may have changed …, which cannot be read on this version of WordPress',
		UNSUPPORTED,
	],
	notServed: [
		'changed, but the site did not serve the new version within ten seconds',
		'Check your file sync, cache or proxy.',
	],
	notApplied: [ 'could not be applied (…)', 'You may have been logged out.' ],
} as const satisfies Rows;

/** Why a reload waits. These follow "because". */
export const WAITING = {
	unsavedInput: [ 'a field has unsaved input' ],
	touched: [ 'you have used this page since it was loaded or saved' ],
	unsavedChanges: [ 'this page has unsaved changes' ],
	saving: [ 'a save or an upload is under way' ],
	checkFailed: [ 'the check for unsaved work failed (…)' ],
	navigating: [ 'another page is loading' ],
	unfinished: [ 'the reload has not finished' ],
	wouldDrop: [
		'saving in the editor would drop …',
		'Finish or revert your change, then press **Reload now**. The value is carried over.',
	],
	siteError: [ 'the site would show an error', 'Fix the quoted error.' ],
	wouldRepeat: [
		'reloading could repeat an action (…)',
		'Go to another page. **Reload now** sends a `GET`.',
	],
} as const satisfies Rows;

const CAUSES = { ...SCRIPTS, ...EXPECTED, ...OUT_OF_DATE, ...WAITING };

/** The text of a row, with its values filled in. Only `because` makes one. */
export type Cause = string & { readonly isFromTable: true };

type Values< Text > = Text extends `${ string }…${ infer Rest }`
	? [ string, ...Values< Rest > ]
	: [];

export function because< Name extends keyof typeof CAUSES >(
	name: Name,
	...values: Values< ( typeof CAUSES )[ Name ][ 0 ] >
): Cause {
	let index = 0;
	return CAUSES[ name ][ 0 ].replaceAll( '…', () => ( values as string[] )[ index++ ] ) as Cause;
}
