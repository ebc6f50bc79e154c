// From `init` to a hot edit, running the commands that it wrote into package.json.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../support/eventually.mjs';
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

let browser;
beforeAll( async () => {
	browser = await launchBrowser();
} );
afterAll( () => browser?.close() );

describe( 'what create-block generates', () => {
	const projects = {};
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
		site = await startSite( { plugins: Object.values( projects ).map( ( { dir } ) => dir ) } );
		editor = await openPostEditor( browser, site, { content: '' } );
	} );

	afterAll( async () => {
		await editor?.close();
		await site?.stop();
		await Promise.all( Object.values( projects ).map( ( project ) => project.remove() ) );
		await folder?.remove();
	} );

	test.each( [ 'static', 'dynamic' ] )( 'a %s block is hot', async ( variant ) => {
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
} );

/** Every release has to run what `init` wrote at commit 65e7180. Never edit those files. */
const fromVersion1 = ( name ) => ( theme ) => {
	const stored = new URL( `__fixtures__/version-1/${ name }`, import.meta.url );
	fs.cpSync( stored, theme.dir, { recursive: true } );
	installPackage( theme.dir );
};

test.each( [
	[ 'wp-scripts', ( theme ) => init( theme, '--theme' ) ],
	[ 'Vite', ( theme ) => init( theme, '--theme', '--vite' ) ],
	[ 'wp-scripts, as version 1 made it', fromVersion1( 'wp-scripts' ) ],
	[ 'Vite, as version 1 made it', fromVersion1( 'vite' ) ],
] )(
	'the theme made in an empty folder builds and is hot with %s',
	async ( _, create ) => {
		const theme = openProject( scratchFolder( 'new-theme' ) );
		onTestFinished( () => theme.remove() );
		await create( theme );

		const site = await startSite( { themes: [ theme.dir ] } );
		onTestFinished( () => site.stop() );
		const front = await openTab( browser );
		onTestFinished( () => front.close() );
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
	},
	400_000
);
