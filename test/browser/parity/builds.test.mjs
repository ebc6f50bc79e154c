// The differential test: each project is built with `wp-scripts build` and run hot, and real
// WordPress loads both results. docs/reference.md lists the differences that are allowed for here.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	createProject,
	freePort,
	launchBrowser,
	start,
	startCommand,
} from '../../support/index.mjs';
import { chooseToolchains, provideToolchain } from '../../support/toolchains.mjs';
import { LIBRARY } from '../../sweep/library.mjs';
import { SHAPES } from '../toolchains/shapes.mjs';
import { observeHot, observeProduction, siteFor, wpScriptsOf } from './observe.mjs';
import { plugins } from './plugins.mjs';
import { chunks, doubtful, inputs, loading } from './projects.mjs';

const isLongRun = !! ( process.env.EVERYTHING || process.env.TOOLCHAINS );

let browser;
beforeAll( async () => void ( browser = await launchBrowser() ) );
afterAll( () => browser?.close() );

function expectSame( hot, production ) {
	expect.soft( hot.output ).not.toMatch( /^(Error|ERROR)|Using webpack/m );
	for ( const part of [ 'errors', 'saved', 'filters', 'files', 'styles' ] ) {
		expect.soft( hot[ part ], part ).toEqual( production[ part ] );
	}
}

const without = ( object, ...keys ) =>
	Object.fromEntries( Object.entries( object ).filter( ( [ key ] ) => ! keys.includes( key ) ) );

describe.each( chooseToolchains( '26.19.0', 'newest' ) )( 'wp-scripts %s', ( version ) => {
	const major = version === 'newest' ? Infinity : parseInt( version, 10 );
	/** CI runs the older wp-scripts only where its Babel preset makes a difference. */
	const runsAll = isLongRun || version === 'newest';
	let installed;

	beforeAll( async () => {
		const parent = path.join( await provideToolchain( version ), '.tmp' );
		installed = createProject( {}, { name: 'parity', parent } );
	}, 900_000 );
	afterAll( () => installed?.remove() );

	function create( { files } ) {
		const project = createProject( files, { parent: installed.dir, withPackage: false } );
		onTestFinished( () => project.remove() );
		return project;
	}

	/** The project on a site of its own, and what its production build does there. */
	async function prepare( shape ) {
		const project = create( shape );
		const site = await siteFor( project );
		onTestFinished( () => site.stop() );
		const setting = { ...shape, project, installed, site, browser };
		const production = await observeProduction( setting );
		expect( production.errors ).toEqual( [] );
		expect( Object.keys( production.saved ) ).toHaveLength( shape.blocks ?? 0 );
		return [ setting, production ];
	}

	test( 'the inputs on which the compilers or the bundlers differ by default', async () => {
		const [ setting, production ] = await prepare(
			inputs( { isClassic: major < 28, isNewest: version === 'newest' } )
		);
		const hot = await observeHot( setting );
		expectSame( hot, production );
		expect( hot.output ).toMatch( /Rspack [\d.]+ and SWC/ );
		expect( hot.said ).toEqual( [] );
		// The second start takes its modules from the cache.
		expectSame( await observeHot( { ...setting, afterwards: editIntoBabel } ), production );

		/** A save that moves a file from SWC to Babel is hot, and spells a new URL as the entry does. */
		async function editIntoBabel( tab, readPage ) {
			setting.project.write( {
				'src/other/index.js': `/** @jsxRuntime classic */\n/** @jsx h */
					import { show } from '../show'; import logo from '../../assets/shared.png';
					const h = ( tag, { src } ) => 'Edited ' + src;
					show( 'same-image', <img src={ logo } /> );`,
			} );
			await eventually( async () => ( await readPage() ).saved[ 'acme/same-image' ] ).toMatch(
				/Edited \S+\/build\/other\/\.\.\/images\/shared\.\w{8}\.png/
			);
			expect( tab.reloads() ).toBe( 0 );
		}
	} );

	test.runIf( runsAll )( 'splitChunks and dependOn, also under withBlockRefresh', async () => {
		const [ setting, production ] = await prepare( chunks );
		expect( Object.keys( production.files ) ).toEqual(
			expect.arrayContaining( [ 'split/editor.css', 'split/vendor.js', 'split/forced.js' ] )
		);
		for ( const command of [ 'start', 'withBlockRefresh' ] ) {
			const hot = await observeHot( setting, command );
			const fetched =
				'split/markup.js' in hot.files ? [ /^.* wordy\.js needs markup\.js, / ] : [];
			expect( fetched ).toHaveLength( command === 'start' ? 1 : 0 );
			expectSame(
				{
					...hot,
					files: without( hot.files, 'split/markup.js', 'split/markup.asset.php' ),
				},
				production
			);
			const waiting = /forgotten\.js has not run, because it is still waiting for forced\.js/;
			expect( hot.notes ).toEqual( [ expect.stringMatching( waiting ) ] );
			expect( hot.said ).toEqual(
				[ ...fetched, waiting ].map( ( it ) => expect.stringMatching( it ) )
			);
		}
	} );

	test.runIf( runsAll )( 'a config that reads argv, and that extends another', async () => {
		const [ setting, production ] = await prepare( loading( { canExtend: major > 24 } ) );
		expectSame( await observeHot( setting ), production );
	} );

	test.runIf( version === 'newest' )(
		"common plugins and a project's own stay on Rspack",
		async () => {
			const port = await freePort();
			const [ setting, production ] = await prepare( plugins( port ) );
			const { project } = setting;
			expect( production.saved[ 'acme/plugins' ] ).toContain(
				'["EUR",1,"LOUD","quiet","1.2.3"]'
			);
			project.write( { reports: null } );

			async function afterwards() {
				await eventually( () => project.read( 'reports/bundles.json' ) ).toContain(
					'card/index.js'
				);
				const served = () =>
					fetch( `http://localhost:${ port }/` ).then( ( it ) => it.text(), String );
				await eventually( served ).toContain( 'Served by BrowserSync' );
			}
			const hot = await observeHot( { ...setting, afterwards } );
			expectSame( hot, production );
			expect( hot.output ).toMatch( /Compiling one rule's files with Babel/ );
			expect( hot.output ).toMatch( /color-named/ );
			expect( project.read( 'build/card/index.js' ) ).toContain( 'jsxDEV' );
		}
	);

	test.runIf( runsAll )( 'the files that fail to compile are the same', async () => {
		const project = create( doubtful );
		const failedIn = ( output ) =>
			[ ...new Set( output.match( /(?<=^error in (\.\/)?)src\/[\w.-]+/gim ) ) ].sort();
		const build = start( wpScriptsOf( project, 'build' ), { cwd: project.dir } );
		expect( await build.ended ).toBe( 1 );
		expect( failedIn( build.output() ) ).toContain( 'src/declared-field.ts' );

		const server = await project.startDevServer( {
			command: ( port ) => startCommand( installed, '--port', String( port ) ),
			ready: /could not build/,
		} );
		await eventually( () => failedIn( server.output() ) ).toEqual( failedIn( build.output() ) );
	} );

	// In CI, ../toolchains/config-shapes.test.mjs compares the files of these.
	test.runIf( isLongRun ).each( Object.keys( SHAPES ) )(
		'the config shape %s',
		async ( name ) => {
			const { kept = {}, scripts } = SHAPES[ name ];
			const [ setting, production ] = await prepare( SHAPES[ name ] );
			expect( Object.keys( production.filters ).sort() ).toEqual(
				Object.values( scripts ).sort()
			);
			const hot = await observeHot( setting );
			expectSame(
				{ ...hot, files: without( hot.files, ...Object.keys( kept ) ) },
				production
			);
		}
	);
} );

test.runIf( process.env.EVERYTHING )(
	`each block of ${ LIBRARY.name } that has a save function gives the same markup for its example`,
	async () => {
		const project = await LIBRARY.create();
		onTestFinished( () => project.remove() );
		for ( const folder of fs.readdirSync( project.path( 'src' ) ) ) {
			const has = ( file ) => project.exists( `src/${ folder }/${ file }` );
			if ( has( 'block.json' ) && ! has( 'save.js' ) ) {
				project.write( { [ `src/${ folder }/block.json` ]: null } );
			}
		}
		const site = await siteFor( project );
		onTestFinished( () => site.stop() );
		const setting = { project, folder: 'build', site, browser };
		const production = await observeProduction( setting );
		const withMarkup = Object.values( production.saved ).filter( ( it ) =>
			it.includes( '\n<' )
		);
		expect( withMarkup.length ).toBeGreaterThan( 30 );
		const hot = await observeHot( setting );
		const comparable = ( seen ) => ( {
			...seen,
			styles: without( seen.styles, ...hot.rtlWithDirectives ),
		} );
		expectSame( comparable( hot ), comparable( production ) );
	},
	1_200_000
);
