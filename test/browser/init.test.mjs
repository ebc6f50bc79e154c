// From `init` to a hot edit, running the commands that it wrote into package.json.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { readFolder, remove } from '../support/folders.mjs';
import {
	launchBrowser,
	openPostEditor,
	openProject,
	openTab,
	PATIENCE,
	scratchFolder,
	startCommand,
	startSite,
	toolCommand,
} from '../support/index.mjs';
import { installPackage } from '../support/project.mjs';

function init( project, ...flags ) {
	installPackage( project.dir );
	const { bin } = JSON.parse( project.read( 'node_modules/wp-block-refresh/package.json' ) );
	const cli = path.join( 'node_modules/wp-block-refresh', bin[ 'wp-block-refresh' ] );
	return project.run( [ process.execPath, cli, 'init', ...flags ] );
}

function script( project, name, ...more ) {
	const [ tool, ...args ] = JSON.parse( project.read( 'package.json' ) ).scripts[ name ].split(
		' '
	);
	if ( tool === 'wp-block-refresh' ) {
		return startCommand( project, ...args.slice( 1 ), ...more );
	}
	return toolCommand( tool === 'wp-scripts' ? '@wordpress/scripts' : tool, ...args, ...more );
}

const startHot = ( project ) =>
	project.startDevServer( {
		command: ( port ) => script( project, 'start:hot', '--port', String( port ) ),
		ready: /ready in|compiled successfully|now loads from this server/,
	} );

/**
 * Every release has to run what the `init` of earlier releases wrote. `version-1` is from commit
 * 65e7180, and `version-2` from abc83ed, whose Vite theme is the same as version 1's. `version-3` is
 * the first with the line that connects pages, and `version-4` the first whose notice visitors do not
 * see. Never edit those files.
 */
const storedFolder = ( name ) =>
	fileURLToPath( new URL( `__fixtures__/${ name }`, import.meta.url ) );

function copyStored( name, project ) {
	fs.cpSync( storedFolder( name ), project.dir, { recursive: true } );
	installPackage( project.dir );
}

let browser;
beforeAll( async () => {
	browser = await launchBrowser();
} );
afterAll( () => browser?.close() );

/** Each with the name of its block. */
const STORED_PLUGINS = [
	[ 'version-2/plugin', 'card' ],
	[ 'version-3/plugin', 'note' ],
];

describe( 'plugins', () => {
	const projects = {};
	const storedBuilds = {};
	let folder, site, editor;

	beforeAll( async () => {
		folder = openProject( scratchFolder( 'create-block' ) );
		// create-block ends by installing wp-scripts, which resolves from here already.
		folder.write( {
			'bin/npm': '#!/bin/sh\necho 10.9.0\n',
			'bin/npm.cmd': '@echo 10.9.0\r\n',
		} );
		fs.chmodSync( folder.path( 'bin/npm' ), 0o755 );
		const env = { PATH: folder.path( 'bin' ) + path.delimiter + process.env.PATH };

		await Promise.all(
			[ 'static', 'dynamic' ].map( async ( variant ) => {
				const slug = `my-${ variant }`;
				await folder.run(
					toolCommand( '@wordpress/create-block', slug, '--variant', variant ),
					{ env }
				);
				const project = ( projects[ variant ] = openProject( folder.path( slug ) ) );
				expect( await init( project ) ).toContain( 'npm run start:hot' );
				await startHot( project );
				await vi.waitUntil( () => project.exists( 'build/blocks-manifest.php' ), PATIENCE );
			} )
		);
		await Promise.all(
			STORED_PLUGINS.map( async ( [ stored, slug ] ) => {
				const project = ( projects[ slug ] = openProject( folder.path( slug ) ) );
				copyStored( stored, project );
				await project.run( script( project, 'build' ) );
				storedBuilds[ slug ] = project.read( `build/${ slug }/index.js` );
				await startHot( project );
			} )
		);
		projects.plain = openProject( folder.path( 'plain' ) );
		copyStored( 'version-3/no-build', projects.plain );
		await projects.plain.startDevServer( {
			command: ( port ) => startCommand( projects.plain, '--port', String( port ) ),
		} );

		site = await startSite( { plugins: Object.values( projects ).map( ( { dir } ) => dir ) } );
		editor = await openPostEditor( browser, site, { content: '' } );
	} );

	afterAll( async () => {
		await editor?.close();
		await site?.stop();
		await Promise.all( Object.values( projects ).map( ( project ) => project.remove() ) );
		await folder?.remove();
	} );

	test.each( [ 'static', 'dynamic' ] )( "create-block's %s block is hot", async ( variant ) => {
		const project = projects[ variant ];
		const name = `create-block/my-${ variant }`;
		const block = editor.canvas.locator( `[data-type="${ name }"]` );
		await editor.insertBlock( name );
		await eventually( () => block.textContent() ).toContain( 'hello from the editor' );

		project.edit( `src/my-${ variant }/edit.js`, 'hello from', 'hot from' );
		await eventually( () => block.textContent() ).toContain( 'hot from the editor' );

		project.edit(
			`src/my-${ variant }/index.js`,
			'edit: Edit,',
			'edit: Edit, __experimentalLabel: () => "Hot",'
		);
		await eventually( () =>
			editor.page.evaluate(
				( it ) => wp.blocks.getBlockType( it ).__experimentalLabel?.(),
				name
			)
		).toBe( 'Hot' );
		expect( editor.reloads() ).toBe( 0 );
	} );

	test.each( STORED_PLUGINS )( 'the stored plugin %s builds and is hot', async ( _, slug ) => {
		const [ project, name ] = [ projects[ slug ], `acme/${ slug }` ];
		expect( storedBuilds[ slug ] ).toContain( 'Edit one' );
		expect( storedBuilds[ slug ] ).not.toContain( 'createDisposer' );

		const block = editor.canvas.locator( `[data-type="${ name }"]` );
		await editor.insertBlock( name );
		await eventually( () => block.textContent() ).toBe( 'Edit one' );
		project.edit( `src/${ slug }/edit.js`, 'Edit one', 'Edit two' );
		await eventually( () => block.textContent() ).toBe( 'Edit two' );
		project.edit( `src/${ slug }/index.js`, 'first', 'second' );
		await eventually( () =>
			editor.select( 'core/blocks', 'getBlockType', name )
		).toMatchObject( { keywords: [ 'second' ] } );
		expect( editor.reloads() ).toBe( 0 );
	} );

	test( 'the stored plugin with no build is hot beside them', async () => {
		projects.plain.edit( 'acme-plain.php', "'Callout'", "'Aside'" );
		await eventually( () =>
			editor.select( 'core/blocks', 'getBlockStyles', 'core/paragraph' )
		).toContainEqual( expect.objectContaining( { name: 'callout', label: 'Aside' } ) );
		expect( editor.reloads() ).toBe( 0 );
	} );
} );

/** An empty folder with this name, from which `init` takes the theme's. */
function emptyTheme( name ) {
	const parent = scratchFolder( 'new-theme' );
	const theme = openProject( path.join( parent, name ) );
	fs.mkdirSync( theme.dir );
	onTestFinished( () => theme.remove().then( () => remove( parent ) ) );
	return theme;
}

async function expectBuildsAndIsHot( theme ) {
	const site = await startSite( { themes: [ theme.dir ] } );
	onTestFinished( () => site.stop() );
	const front = await openTab( browser );
	onTestFinished( () => front.close() );
	await front.visit( `${ site.url }/wp-admin/profile.php` );
	await front.visit( site.url );
	expect( await front.page.getByRole( 'alert' ).textContent() ).toContain( 'not been built' );

	await theme.run( script( theme, 'build' ) );
	const styleOf = ( locator, property ) =>
		locator.evaluate( ( element, name ) => getComputedStyle( element )[ name ], property );
	const titleColor = () =>
		styleOf( front.page.locator( '.has-js .wp-block-site-title a' ), 'color' );
	await front.visit( site.url );
	await eventually( titleColor ).toBe( 'rgb(56, 88, 233)' );

	await startHot( theme );
	await front.visit( site.url );
	const editor = await openPostEditor( browser, site, {
		content:
			'<!-- wp:paragraph {"className":"is-style-callout"} -->\n<p class="is-style-callout">Text</p>\n<!-- /wp:paragraph -->',
	} );
	onTestFinished( () => editor.close() );

	theme.edit( 'src/css/theme.scss', '#3858e9', '#010203' );
	await eventually( titleColor ).toBe( 'rgb(1, 2, 3)' );
	await eventually( () =>
		styleOf( editor.canvas.locator( '.is-style-callout' ), 'borderLeftColor' )
	).toBe( 'rgb(1, 2, 3)' );
	theme.edit( 'src/js/editor.js', "'Callout'", "'Aside'" );
	await eventually( () =>
		editor.select( 'core/blocks', 'getBlockStyles', 'core/paragraph' )
	).toContainEqual( { name: 'callout', label: 'Aside' } );
	expect( [ front.reloads(), editor.reloads() ] ).toEqual( [ 0, 0 ] );
}

describe( 'themes', { timeout: 400_000 }, () => {
	test.each( [
		'version-1/wp-scripts',
		'version-1/vite',
		'version-2/wp-scripts',
		'version-3/wp-scripts',
		'version-3/vite',
		'version-4/wp-scripts',
		'version-4/vite',
	] )( 'the stored theme %s builds and is hot', async ( name ) => {
		const theme = emptyTheme( 'stored' );
		copyStored( name, theme );
		await expectBuildsAndIsHot( theme );
	} );

	test.each( [
		[ '--theme', 'acme-theme', 'version-4/wp-scripts' ],
		[ '--theme --vite', 'acme-vite', 'version-4/vite' ],
	] )(
		'what init %s makes in an empty folder is a stored theme, or else builds and is hot',
		async ( flags, folder, newestStored ) => {
			const theme = emptyTheme( folder );
			await init( theme, ...flags.split( ' ' ) );
			const written = Object.entries( readFolder( theme.dir ) ).filter(
				( [ file ] ) => ! file.startsWith( 'node_modules/' )
			);
			// If every byte is the same, the test above has run this very theme.
			const stored = readFolder( storedFolder( newestStored ) );
			if ( ! isDeepStrictEqual( Object.fromEntries( written ), stored ) ) {
				await expectBuildsAndIsHot( theme );
			}
		}
	);
} );
