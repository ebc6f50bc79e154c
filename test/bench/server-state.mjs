// What a developer waits for after saving theme.json or PHP, against loading the editor again.
import { BLOCKS, paragraph, registrations, THEME } from '../browser/whole-project/project.mjs';
import { start } from '../browser/whole-project/setups.mjs';
import { createProject, openPostEditor, startSite } from '../support/index.mjs';
import { untilQuiet } from './editor.mjs';
import { compare, interleave } from './measure.mjs';

/** The editor asks the server a second time, three seconds after PHP was saved. */
const SECOND_LOOK = /action=edit/;

/** From `action` until a frame in which the canvas's paragraph has this indent. */
async function timeUntilIndented( { page }, indent, action ) {
	await untilQuiet();
	const startedAt = Date.now();
	await action();
	const shownAt = await page.waitForFunction( ( expected ) => {
		const canvas = document.querySelector( 'iframe[name="editor-canvas"]' )?.contentDocument;
		const shown = canvas?.querySelector( '[data-type="core/paragraph"]' );
		return shown && getComputedStyle( shown ).textIndent === expected && Date.now();
	}, `${ indent }px` );
	return ( await shownAt.jsonValue() ) - startedAt;
}

/** Each of the two files gives one part of that indent. */
function themeJson( pixels ) {
	const theme = THEME[ 'theme.json' ];
	const css = `p { text-indent: calc(${ pixels }px + var(--php, 0px)); }`;
	return { 'theme.json': { ...theme, styles: { ...theme.styles, css } } };
}

const blockStyle = ( pixels ) => ( {
	'registrations.php': registrations( `register_block_style( 'core/paragraph', array(
		'name' => 'v${ pixels }', 'label' => 'Indented', 'inline_style' => 'p { --php: ${ pixels }px; }' ) );` ),
} );

async function measure( project, editor ) {
	let [ fromJson, fromPhp ] = [ 0, 0 ];
	const time = ( action ) => timeUntilIndented( editor, fromJson + fromPhp, action );
	const save = ( files ) => time( () => project.write( files ) );

	const { reload, ...edits } = await interleave(
		{
			'`theme.json`': () => save( themeJson( ++fromJson ) ),
			async 'PHP that registers a block style'() {
				const taken = await save( blockStyle( ++fromPhp ) );
				await editor.page.waitForResponse( SECOND_LOOK );
				return taken;
			},
			reload: () => time( () => editor.page.reload( { waitUntil: 'commit' } ) ),
		},
		{ rounds: 11, warmUp: 1 }
	);
	return Object.entries( edits ).map( ( [ what, times ] ) =>
		compare( what, times, reload, { target: 0.35 } )
	);
}

export async function saveOnServer( browser ) {
	const project = createProject( { ...THEME, ...BLOCKS }, { name: 'bench' } );
	let site, editor;
	try {
		await start.startDevServer( project );
		site = await startSite( {
			themes: [ project.dir ],
			constants: { WP_DEVELOPMENT_MODE: 'theme' },
		} );
		editor = await openPostEditor( browser, site, {
			content: paragraph( 'Text' ).repeat( 20 ),
		} );
		return await measure( project, editor );
	} finally {
		await editor?.close();
		await project.remove();
		await site?.stop();
	}
}
