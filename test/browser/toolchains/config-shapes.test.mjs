// Each shape of config, after `init`: under `start`, and under `withBlockRefresh` on webpack.
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { readFolder } from '../../support/folders.mjs';
import { createProject, launchBrowser, openPostEditor, startSite } from '../../support/index.mjs';
import {
	chooseToolchains,
	createLockedProject,
	installTarball,
	provideToolchain,
	runInit,
} from '../../support/toolchains.mjs';
import { buildAnew, describeBuild } from './builds.mjs';
import { SHAPES } from './shapes.mjs';
import { bump } from '../webpack/projects.mjs';

const NAMES = process.env.SHAPES?.split( ',' ) ?? Object.keys( SHAPES );
const times = ( pattern, count = 1 ) => new RegExp( `(${ pattern }[^]*){${ count }}` );

const SET_UPS = {
	start: {
		script: ( { servers } ) => ( servers ? 'hot' : 'start:hot' ),
		ready: ( { servers } ) => times( 'with the config of', servers ),
		says: ( { tools = 'SWC' } ) => new RegExp( `Rspack [\\d.]+ and ${ tools }` ),
	},
	withBlockRefresh: {
		prepare( project ) {
			const text = project.read( 'package.json' );
			project.write( {
				'package.json': text.replace( /(wp-scripts start[^"]*)/g, '$1 --hot' ),
			} );
		},
		script: () => 'start',
		says: () => /webpack 5/,
		ready: ( { folder } ) =>
			times( 'compiled (successfully|with)', folder === 'assets' ? 2 : 1 ),
	},
};

let browser;
beforeAll( async () => void ( browser = await launchBrowser() ) );
afterAll( () => browser?.close() );

describe.each( chooseToolchains( '26.19.0' ) )( 'wp-scripts %s', ( version ) => {
	const projects = {};
	const stockBuilds = {};
	let workspace, site;

	beforeAll( async () => {
		// They share one install, as the packages of a monorepo do.
		workspace = createLockedProject( await provideToolchain( version ), {} );
		for ( const name of NAMES ) {
			const options = { name, parent: workspace.dir, withPackage: false };
			projects[ name ] = createProject( SHAPES[ name ].files, options );
			stockBuilds[ name ] = await buildAnew( projects[ name ], SHAPES[ name ].folder );
		}
		await installTarball( workspace );
		await Promise.all( Object.values( projects ).map( ( project ) => runInit( project ) ) );
		site = await startSite( { plugins: NAMES.map( ( name ) => projects[ name ].dir ) } );
	}, 900_000 );

	afterAll( async () => {
		await site?.stop();
		await Promise.all( Object.values( projects ).map( ( project ) => project.remove() ) );
		await workspace?.remove();
	} );

	test.each( NAMES )(
		'%s: init wraps the config, and the production build has the same bytes',
		async ( name ) => {
			expect( projects[ name ].read( 'webpack.config.js' ) ).toContain( 'withBlockRefresh(' );
			expect( await buildAnew( projects[ name ], SHAPES[ name ].folder ) ).toEqual(
				stockBuilds[ name ]
			);
		}
	);

	describe.each( Object.entries( SET_UPS ) )( '%s', ( _, { prepare, script, ready, says } ) => {
		const servers = {};
		let editor;
		const filtered = ( hook ) => () =>
			editor.page.evaluate( ( it ) => wp.hooks.applyFilters( it, '' ), hook );

		beforeAll( async () => {
			for ( const name of NAMES ) {
				const shape = SHAPES[ name ];
				prepare?.( projects[ name ] );
				projects[ name ].write( { [ shape.folder ]: null } );
				servers[ name ] = await projects[ name ].startDevServer( {
					command: () => [ 'npm', 'run', script( shape ) ],
					ready: ready( shape ),
				} );
			}
			editor = await openPostEditor( browser, site );
		} );

		afterEach( ( { task } ) => {
			if ( task.result.state === 'fail' ) {
				const lines = editor.logged( /./ ).map( ( text ) => text.slice( 0, 400 ) );
				const output = Object.values( servers ).map( ( it ) => it.output().slice( -800 ) );
				console.log( [ ...lines.slice( -15 ), ...output ].join( '\n' ) );
			}
		} );

		afterAll( async () => {
			await editor?.close();
			await Promise.all( Object.values( servers ).map( ( server ) => server.stop() ) );
		} );

		test.each( NAMES )( '%s: the build is the one that WordPress expects', ( name ) => {
			const files = readFolder( projects[ name ].path( SHAPES[ name ].folder ) );
			expect( servers[ name ].output() ).toMatch( says( SHAPES[ name ] ) );
			expect( { ...SHAPES[ name ].kept, ...describeBuild( files ) } ).toEqual( {
				...SHAPES[ name ].kept,
				...describeBuild( stockBuilds[ name ] ),
			} );
		} );

		test.each( NAMES )( '%s: its scripts and styles are hot', async ( name ) => {
			for ( const [ file, hook ] of Object.entries( SHAPES[ name ].scripts ) ) {
				const text = bump( projects[ name ], file, 'Text ' );
				await eventually( filtered( hook ) ).toContain( text );
			}
			for ( const [ file, property ] of Object.entries( SHAPES[ name ].styles ) ) {
				const value = bump( projects[ name ], file, `--${ property }: ` ).split( ' ' )[ 1 ];
				await eventually( () =>
					editor.page.evaluate(
						( it ) => getComputedStyle( document.body ).getPropertyValue( it ),
						`--${ property }`
					)
				).toBe( value );
			}
			expect( editor.reloads() ).toBe( 0 );
			expect( editor.logged( /out of date|\.php/ ) ).toEqual( [] );
			expect( editor.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
		} );

		test.runIf( NAMES.includes( 'library' ) )(
			'a library that others hold reloads the page, with the cause',
			async () => {
				const text = bump( projects.library, 'src/utils.js', 'Word ' );
				await eventually( () =>
					editor.logged( /Reloaded the page.*acme\.utils/ )
				).not.toEqual( [] );
				await eventually( filtered( 'library' ) ).toContain( `${ text } function` );
			}
		);
	} );
} );
