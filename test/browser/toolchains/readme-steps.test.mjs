// The README's steps on projects that are locked to the day of an older wp-scripts.
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { readFolder } from '../../support/folders.mjs';
import {
	BLOCKS_PLUGIN,
	comeBackTo,
	freePort,
	launchBrowser,
	openPostEditor,
	startSite,
} from '../../support/index.mjs';
import {
	chooseToolchains,
	createLockedProject,
	provideToolchain,
	installTarball,
	runInit,
	USUAL,
} from '../../support/toolchains.mjs';
import { preset } from '../blocks/preset.mjs';
import { buildAnew, describeBuild } from './builds.mjs';
import { bump } from '../webpack/projects.mjs';

const block = ( name ) => ( {
	[ `src/${ name }/block.json` ]: {
		apiVersion: 3,
		name: `acme/${ name }`,
		title: name,
		editorScript: 'file:./index.js',
		style: 'file:./style-index.css',
		render: 'file:./render.php',
	},
	[ `src/${ name }/index.js` ]: `
		import { registerBlockStyle, registerBlockType } from '@wordpress/blocks';
		import { addFilter } from '@wordpress/hooks';
		import metadata from './block.json';
		import Edit from './edit';
		import './style.scss';
		registerBlockType( metadata.name, { keywords: [ 'keyword 1' ], edit: Edit } );
		registerBlockStyle( metadata.name, { name: 'own', label: 'Style 1' } );
		addFilter( 'acme.${ name }', 'acme/${ name }', ( text ) => text + 'filter 1' );`,
	[ `src/${ name }/edit.js` ]: `
		import { useBlockProps } from '@wordpress/block-editor';
		import { useState } from '@wordpress/element';
		import ServerSideRender from '@wordpress/server-side-render';
		export default function Edit() {
			const [ clicks, setClicks ] = useState( 0 );
			return (
				<div { ...useBlockProps() }>
					<button onClick={ () => setClicks( clicks + 1 ) }>Edit 1, { clicks } clicks</button>
					<ServerSideRender block="acme/${ name }" />
				</div>
			);
		}`,
	[ `src/${ name }/style.scss` ]: `.wp-block-acme-${ name } { z-index: 1; }`,
	[ `src/${ name }/render.php` ]: '<p>Render 1</p>',
} );

// Up to wp-scripts 29 each bundle has a runtime of its own, so it takes several to show a clash.
const NAMES = [ 'first', 'second', 'third' ];
const SOURCES = Object.assign( {}, ...NAMES.map( block ) );
const FILES = {
	...SOURCES,
	'plugin.php': BLOCKS_PLUGIN,
	'package.json': { scripts: { build: 'wp-scripts build', start: 'wp-scripts start' } },
};

const SET_UPS = {
	start: {
		toolchains: chooseToolchains( ...USUAL, 'newest' ),
		command: [ 'npm', 'run', 'start:hot' ],
		ready: /Rspack [\d.]+ and SWC/,
	},
	withBlockRefresh: {
		toolchains: chooseToolchains( ...USUAL ),
		command: [ 'npm', 'start', '--', '--hot' ],
	},
	preset: {
		toolchains: chooseToolchains( ...USUAL ),
		command: [ 'npm', 'start', '--', '--hot' ],
		files: preset.files(),
		isScriptsOnly: true,
	},
};

let browser;
beforeAll( async () => void ( browser = await launchBrowser() ) );
afterAll( () => browser?.close() );

describe.each( SET_UPS.start.toolchains )( 'wp-scripts %s', ( version ) => {
	let project, site, stockBuild;

	beforeAll( async () => {
		project = createLockedProject( await provideToolchain( version ), FILES );
		stockBuild = await buildAnew( project );
		// This throws if the install changes a package in the lock file.
		await installTarball( project );
		await runInit( project );
		site = await startSite( { plugins: [ project.dir ] } );
	}, 900_000 );

	afterAll( async () => {
		await site?.stop();
		await project?.remove();
	} );

	test( 'after the install and init, the production build has the same bytes', async () => {
		expect( stockBuild[ 'third/index.js' ] ).toContain( 'registerBlockType' );
		expect( await buildAnew( project ) ).toEqual( stockBuild );
	} );

	const setUps = Object.entries( SET_UPS ).filter( ( [ , it ] ) =>
		it.toolchains.includes( version )
	);
	describe.each( setUps )( '%s', ( _, { command, ready, files = {}, isScriptsOnly } ) => {
		let server, editor, env;
		const start = () => project.startDevServer( { command: () => command, ready, env } );
		const inCanvas = ( name ) => editor.canvas.locator( `[data-type="acme/${ name }"]` );
		const textOf = ( name ) => () => inCanvas( name ).textContent();
		const select = ( selector, name ) => () =>
			editor.select( 'core/blocks', selector, `acme/${ name }` );

		beforeAll( async () => {
			project.write( { ...SOURCES, ...files, build: null } );
			env = { PORT: String( await freePort() ) };
			server = await start();
			const content = NAMES.map( ( name ) => `<!-- wp:acme/${ name } /-->` ).join( '' );
			editor = await openPostEditor( browser, site, { content } );
			for ( const name of NAMES ) {
				await inCanvas( name ).getByRole( 'button' ).dispatchEvent( 'click' );
			}
		} );

		afterEach( ( { task } ) => {
			if ( task.result.state === 'fail' ) {
				const lines = editor.logged( /./ ).map( ( text ) => text.slice( 0, 400 ) );
				console.log(
					[ ...lines.slice( -15 ), server.output().slice( -1500 ) ].join( '\n' )
				);
			}
			expect( editor.reloads(), 'Reloads' ).toBe( 0 );
			expect( editor.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
		} );

		afterAll( async () => {
			await editor?.close();
			await server?.stop();
		} );

		if ( ! isScriptsOnly ) {
			test( 'the build is the one that WordPress expects', () => {
				const built = readFolder( project.path( 'build' ) );
				expect( describeBuild( built ) ).toEqual( describeBuild( stockBuild ) );
			} );
		}

		test.each( NAMES )( "the %s block's component and settings", async ( name ) => {
			const text = bump( project, `src/${ name }/edit.js`, 'Edit ' );
			await eventually( textOf( name ) ).toContain( `${ text }, 1 clicks` );
			const keywords = [ bump( project, `src/${ name }/index.js`, 'keyword ' ) ];
			await eventually( select( 'getBlockType', name ) ).toMatchObject( { keywords } );
			await eventually( textOf( name ) ).toContain( '1 clicks' );
		} );

		test( 'a style and a filter', async () => {
			const label = bump( project, 'src/first/index.js', 'Style ' );
			await eventually( select( 'getBlockStyles', 'first' ) ).toMatchObject( [ { label } ] );
			const text = bump( project, 'src/second/index.js', 'filter ' );
			await eventually( () =>
				editor.page.evaluate( () => wp.hooks.applyFilters( 'acme.second', '' ) )
			).toBe( text );
		} );

		if ( isScriptsOnly ) {
			return;
		}

		test( 'a stylesheet', async () => {
			const rule = bump( project, 'src/second/style.scss', 'z-index: ' );
			await eventually( () =>
				inCanvas( 'second' ).evaluate(
					( it ) => `z-index: ${ getComputedStyle( it ).zIndex }`
				)
			).toBe( rule );
		} );

		test( 'render.php', async () => {
			const text = bump( project, 'src/third/render.php', 'Render ' );
			await eventually( textOf( 'third' ) ).toContain( text );
		} );

		test( 'a restart', async () => {
			await server.stop();
			const text = bump( project, 'src/first/edit.js', 'Edit ' );
			server = await start();
			await comeBackTo( editor );
			await eventually( textOf( 'first' ) ).toContain( `${ text }, 1 clicks` );
		} );
	} );
} );
