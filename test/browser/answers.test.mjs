// What a program reads from `start --json`, for a theme with blocks and a settings app.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import {
	createProject,
	launchBrowser,
	openPostEditor,
	openTab,
	startCommand,
	startSite,
} from '../support/index.mjs';
import { blockFiles, inFolder, metadata, storedMarkup } from './blocks/fixture.mjs';
import { notesOf, screenshot } from './safety/page.mjs';

const FUNCTIONS = `<?php
add_action( 'init', function () {
	register_block_type( __DIR__ . '/build/card' );
	register_block_type( __DIR__ . '/build/app' );
	register_block_type( __DIR__ . '/build/shop' );
} );
add_filter( 'block_type_metadata', function ( $metadata ) {
	// No shop.
	return $metadata;
} );
add_action( 'admin_menu', fn() => add_menu_page( 'App', 'App', 'read', 'app', function () {
	wp_enqueue_script( 'test-app-editor-script' );
	echo '<div id="app"></div>';
} ) );
add_action( 'wp_footer', fn() => print( '<p>Footer' . $fromTheStart . '</p>' ) );
`;
const SHOP_ATTRIBUTE = `if ( 'test/shop' === $metadata['name'] ) {
		$metadata['attributes']['shop'] = array( 'type' => 'object', 'default' => array( 'name' => 'Open' ) );
	}`;

const THEME_JSON = {
	version: 3,
	settings: {
		appearanceTools: true,
		color: { palette: [ { slug: 'accent2', name: 'Accent', color: '#123456' } ] },
		spacing: { spacingScale: { steps: 3 }, blockGap: null },
	},
	styles: {
		color: { text: 'var:preset|color|accent2', background: 'var(--wp--preset--color--white)' },
		typography: { fontSize: '17px' },
		blocks: { 'inactive/block': { color: { text: 'red' } } },
	},
};

const FILES = {
	'saves.jsonl': '',
	'style.css': '/*\nTheme Name: Answers\n*/',
	'theme.json': THEME_JSON,
	'functions.php': FUNCTIONS,
	'inc/later.php': '<?php\n',
	'templates/index.html': '<!-- wp:post-content /-->',
	'src/unused.js': 'export default 1;',
	...inFolder( 'src/card', {
		...blockFiles( 'card' ),
		'block.json': metadata( 'card', {
			render: 'file:./render.php',
			viewScript: 'file:./view.js',
		} ),
		'render.php': '<?php // The card.\n?>\n<p>Card one</p>',
		'view.js': 'window.view = 1;',
	} ),
	// It crashes from the start, since PHP does not give it its attribute.
	...inFolder( 'src/shop', {
		...blockFiles( 'shop' ),
		'edit.js': `import { useBlockProps } from '@wordpress/block-editor';
export default function Edit( { attributes } ) {
	return <p { ...useBlockProps() }>Shop { attributes.shop.name }</p>;
}`,
	} ),
	...inFolder( 'src/app', {
		'block.json': metadata( 'app' ),
		'index.js': `import { createRoot } from '@wordpress/element';
import App from './app';
const element = document.getElementById( 'app' );
element && createRoot( element ).render( <App /> );`,
		'app.js': `import { useState } from '@wordpress/element';
export default function App( props ) {
	const [ clicks, setClicks ] = useState( 0 );
	return <button onClick={ () => setClicks( clicks + 1 ) }>App one { clicks }</button>;
}`,
	} ),
};

const CONTENT = storedMarkup( 'card' ) + storedMarkup( 'shop' );
const STAYS = 'failed to render, so the last working version stays. TypeError: ';

let project, site, browser, server;

/** Each whole line has to be JSON. */
const statuses = () =>
	project
		.read( 'saves.jsonl' )
		.split( '\n' )
		.slice( 0, -1 )
		.map( ( line ) => JSON.parse( line ) );

/** Saves a file, and resolves to the verdict, with the statuses before it and the terminal's lines. */
async function answerTo( file, search, replacement ) {
	const [ known, from ] = [ statuses().at( -1 )?.save ?? 0, server.output().length ];
	onTestFailed( () => console.log( server.output().slice( from ) ) );
	const own = () => statuses().filter( ( it ) => it.save > known && it.files.includes( file ) );
	// Emptying the file first may count as a save of its own on a busy machine.
	const before = project.read( file );
	const after = before.replace( search, () => replacement ).padEnd( before.length );
	expect( after ).not.toBe( before );
	fs.writeFileSync( project.path( file ), after, { flag: 'r+' } );
	await eventually( () => own().at( -1 )?.final ).toBe( true );
	const printed =
		server
			.output()
			.slice( from )
			.match( /^\[block-refresh\] .*/gm ) ?? [];
	return { ...own().at( -1 ), all: own(), printed: printed.join( '\n' ) };
}

const errorsIn = ( { page } ) => page.locator( '.components-notice.is-error' ).allTextContents();
const textOf = ( editor ) => () => editor.canvas.locator( '.is-root-container' ).textContent();

beforeAll( async () => {
	project = createProject( FILES, { name: 'answers' } );
	server = await project.startDevServer( {
		command: ( port ) => startCommand( project, '--json', '--port', String( port ) ),
		// As `> saves.jsonl` does.
		onOutput: ( text, stream ) =>
			stream === 'stdout' && fs.appendFileSync( project.path( 'saves.jsonl' ), text ),
	} );
	site = await startSite( { themes: [ project.dir ], constants: { WP_DEBUG_DISPLAY: true } } );
	browser = await launchBrowser();
} );

afterAll( async () => {
	await browser?.close();
	await project?.remove();
	await site?.stop();
} );

describe( 'with no page open', () => {
	test( 'each save is named, with what is known of it', async () => {
		expect( server.output() ).toContain( 'Open or reload the editor' );
		for ( const [ search, replacement ] of [
			[ 'Edit one', 'Edit zero' ],
			[ 'Edit zero', 'Edit one' ],
		] ) {
			const { all, printed } = await answerTo( 'src/card/edit.js', search, replacement );
			const message = expect.stringContaining(
				'Built src/card/edit.js. No page is connected.'
			);
			expect( printed ).toEqual( message );
			expect( all ).toEqual( [
				{
					save: expect.any( Number ),
					files: [ 'src/card/edit.js' ],
					status: 'built',
					page: null,
					message,
					final: true,
				},
			] );
		}
		expect( await answerTo( 'src/unused.js', '1', '2' ) ).toMatchObject( {
			status: 'unused',
			printed: expect.stringContaining( 'The build does not use src/unused.js.' ),
		} );
		expect( await answerTo( 'templates/index.html', /$/, '\n' ) ).toMatchObject( {
			status: 'no-page',
			printed: '[block-refresh] Saved templates/index.html. No page is connected.',
		} );
	} );

	test.for( [
		[
			'src/card/edit.js',
			'</p>',
			'</b>',
			/^The build failed\.\nsrc.card.edit\.js\n[^]*JSX/,
			'built',
		],
		[
			'inc/later.php',
			'<?php',
			'<?php if (',
			/later\.php does not parse .* line 2/,
			'no-page',
		],
		[ 'src/card/render.php', '// The', 'if ( // The', /render\.php does not parse/, 'built' ],
		[ 'theme.json', '3,', '3,,', /theme\.json is not valid JSON at line 2/, 'no-page' ],
	] )( 'a broken %s has failed', async ( [ file, good, bad, message, status ], { skip } ) => {
		skip(
			file.endsWith( '.php' ) && !! spawnSync( 'php', [ '-v' ] ).error,
			'PHP is not installed'
		);
		const broken = await answerTo( file, good, bad );
		const fixed = await answerTo( file, bad, good );
		expect( broken ).toMatchObject( {
			status: 'failed',
			message: expect.stringMatching( message ),
		} );
		expect( broken.printed ).toContain( file );
		expect( fixed.status ).toBe( status );
	} );
} );

describe( 'in an editor', () => {
	let editor;

	beforeAll( async () => {
		editor = await openPostEditor( browser, site, { content: CONTENT } );
		await editor.canvas.getByText( 'This block has encountered an error' ).last().waitFor();
	} );
	afterAll( () => editor?.close() );

	test( 'a block that had crashed before is not blamed on a save', async () => {
		const { status, page, message } = await answerTo( 'src/card/edit.js', 'one', 'two' );
		expect( [ status, page ] ).toEqual( [ 'applied', editor.page.url() ] );
		expect( message ).toBe( 'Refreshed src/card/edit.js.' );
		expect( await errorsIn( editor ) ).toEqual( [] );
	} );

	test( 'a block that crashes has failed, and stays as it was', async () => {
		await editor.canvas.getByText( 'Clicks: 0' ).first().dispatchEvent( 'click' );
		const answer = await answerTo( 'src/card/edit.js', 'two', '{ attributes.nope.title }' );
		const text = `src/card/edit.js:9 ${ STAYS }Cannot read properties of undefined (reading 'title').`;
		expect( answer ).toMatchObject( { message: text, printed: `[block-refresh] ${ text }` } );
		expect( new Set( answer.all.map( ( it ) => it.status ) ) ).toEqual(
			new Set( [ 'failed' ] )
		);
		expect( await errorsIn( editor ) ).toEqual( [ expect.stringContaining( text ) ] );
		expect( await textOf( editor )() ).toContain( 'Edit twoClicks: 1' );
		await screenshot( editor, 'render-failure' );

		const fixed = await answerTo( 'src/card/edit.js', '{ attributes.nope.title }', 'three' );
		expect( fixed.status ).toBe( 'applied' );
		expect( await textOf( editor )() ).toContain( 'Edit threeClicks: 1' );
		expect( await errorsIn( editor ) ).toEqual( [] );
	} );

	test( 'an edit that leaves its block crashed has failed, and a fix in PHP renders it', async () => {
		expect( await answerTo( 'src/shop/edit.js', 'Shop ', 'Store ' ) ).toMatchObject( {
			status: 'failed',
			message: expect.stringContaining( 'src/shop/edit.js:3 failed to render. TypeError' ),
		} );
		expect( await answerTo( 'functions.php', '// No shop.', SHOP_ATTRIBUTE ) ).toMatchObject( {
			status: 'applied',
			message: expect.stringContaining( 'Rendered what had failed before' ),
		} );
		expect( await textOf( editor )() ).toMatch( /Store Open.*Store Open/ );
		expect( await errorsIn( editor ) ).toEqual( [] );
		expect( editor.reloads() ).toBe( 0 );
	} );

	test( 'a warning in render.php is part of the answer', async () => {
		const warning = 'PHP Warning: Undefined array key "nope" in src/card/render.php on line 3.';
		const answer = await answerTo( 'src/card/render.php', 'one', "<?= $attributes['nope'] ?>" );
		expect( answer.message ).toContain( warning );
		expect( answer.printed.split( warning ) ).toHaveLength( 2 );
	} );

	test( 'so is what WordPress drops of theme.json, and nothing that it keeps', async () => {
		const { message } = await answerTo(
			'theme.json',
			'"fontSize": "17px"',
			'"fontsize": "18px", "fontFamily": "var:preset|font-family|nope"'
		);
		expect( message.match( /^theme\.json .*/gm ) ).toEqual( [
			'theme.json has styles.typography.fontsize, which WordPress drops.',
			'theme.json uses the font-family preset "nope", which does not exist, in styles.typography.fontFamily.',
		] );
		// The editor's page has the rendered post in its JSON, where that warning still stands.
		expect( message ).toMatch( /^PHP Warning: Undefined array key "nope" in .*render\.php/m );
	} );
} );

test( 'a settings app that crashes keeps its last version and its state', async () => {
	const tab = await openTab( browser );
	await tab.visit( `${ site.url }/wp-admin/admin.php?page=app` );
	await tab.page.getByText( 'App one 0' ).click();
	await tab.untilFollowing();
	const text = `src/app/app.js:4 ${ STAYS }`;
	expect( await answerTo( 'src/app/app.js', 'one', '{ props.nope.title }' ) ).toMatchObject( {
		status: 'failed',
		printed: expect.stringContaining( text ),
	} );
	expect( await notesOf( tab )() ).toEqual( [ expect.stringContaining( text ) ] );
	expect( await tab.page.textContent( '#app' ) ).toBe( 'App one 1' );
	await screenshot( tab, 'render-failure-app' );

	const fixed = await answerTo( 'src/app/app.js', '{ props.nope.title }', 'two' );
	expect( fixed.status ).toBe( 'applied' );
	expect( await tab.page.textContent( '#app' ) ).toBe( 'App two 1' );
	expect( await notesOf( tab )() ).toEqual( [] );
	await tab.close();
} );

test( 'on the site, only new warnings are told, also of a save that changes nothing', async () => {
	const tab = await openTab( browser );
	await tab.visit( `${ site.url }/wp-admin/profile.php` );
	await tab.visit( `${ site.url }/?p=${ await site.createPost( storedMarkup( 'card' ) ) }` );
	await tab.untilFollowing();
	expect( await tab.page.content() ).toContain( 'Undefined variable $fromTheStart' );

	const answer = await answerTo( 'src/card/render.php', 'nope', 'never' );
	expect( answer.message.match( /^\s*PHP .*/gm ) ).toEqual( [
		'PHP Warning: Undefined array key "never" in src/card/render.php on line 3.',
	] );
	expect( await answerTo( 'theme.json', '"fontsize"', '"font-size"' ) ).toMatchObject( {
		status: 'unchanged',
		message: expect.stringContaining(
			'has styles.typography.font-size, which WordPress drops'
		),
	} );
	await tab.close();
} );

test( 'the file of statuses is never taken for a save', () => {
	const files = statuses().flatMap( ( it ) => it.files );
	expect( files ).toContain( 'theme.json' );
	expect( files ).not.toContain( 'saves.jsonl' );
} );

test.runIf( process.env.EVERYTHING )(
	'with SCRIPT_DEBUG off a crash is told too, and mended',
	async () => {
		const other = await startSite( {
			themes: [ project.dir ],
			constants: { SCRIPT_DEBUG: false },
		} );
		onTestFinished( () => other.stop() );
		const editor = await openPostEditor( browser, other, { content: storedMarkup( 'card' ) } );
		onTestFinished( () => editor.close() );
		await eventually( textOf( editor ) ).toContain( 'Clicks' );

		const broken = await answerTo( 'src/card/edit.js', '<p>Edit', '<p>{ attributes.a.b }' );
		expect( broken.status ).toBe( 'failed' );
		expect( broken.printed ).toMatch(
			/^\S+ src\/card\/edit\.js:9 failed to render\. TypeError.* SCRIPT_DEBUG/
		);
		const fixed = await answerTo( 'src/card/edit.js', '{ attributes.a.b }', 'Mended' );
		expect( fixed.status ).toBe( 'applied' );
		expect( await textOf( editor )() ).toMatch( /Mended.*Mended/ );
		expect( await errorsIn( editor ) ).toEqual( [] );
	}
);

test.runIf( process.env.EVERYTHING )( "WordPress's own theme.json has no fault", async () => {
	const tab = await openTab( browser );
	onTestFinished( () => tab.close() );
	await tab.visit( `${ site.url }/wp-admin/admin.php?page=app` );
	await tab.untilFollowing();
	const file = `${ site.dir }/wp-content/themes/twentytwentyfive/theme.json`;
	const theme = JSON.parse( fs.readFileSync( file, 'utf8' ) );
	// This one shows that the file was checked.
	theme.styles.colour = 'red';
	const { message } = await answerTo( 'theme.json', /[^]+/, JSON.stringify( theme ) );
	expect( message.match( /^theme\.json .*/gm ) ).toEqual( [
		'theme.json has styles.colour, which WordPress drops.',
	] );
} );

test.runIf( process.env.EVERYTHING )( 'an author reads that pages are not allowed', async () => {
	await site.php( `
		$user = get_user_by( 'id', 1 );
		$user->set_role( 'author' );
		$user->add_cap( 'edit_others_posts' );` );
	const editor = await openPostEditor( browser, site, { content: storedMarkup( 'card' ) } );
	onTestFinished( () => editor.close() );
	project.edit( 'src/card/save.js', 'data-save="one"', 'data-save="two"' );
	await eventually( () => editor.logged( /could not read/i ).join() ).toContain(
		'Pages (not allowed)'
	);
	expect( editor.logged( /\[block-refresh\].*status 400/ ) ).toEqual( [] );
} );
