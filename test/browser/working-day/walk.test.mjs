// A seeded random walk through a working day, against the real dev server and the real editor.
// `SEED` and `STEPS` choose another walk or a longer one, and `KINDS` a pattern of steps.
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFailed, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	comeBackTo,
	launchBrowser,
	openPostEditor,
	PATIENCE,
	startCommand,
	startSite,
} from '../../support/index.mjs';
import { readRegistries } from '../blocks/editor-state.mjs';
import { notesOf } from '../safety/page.mjs';
import {
	blockFolders,
	BRANCHES,
	createRepository,
	hasLatestBuild,
	LABELS,
	NAMES,
	readEditor,
	readSources,
	WAYS_TO_SAVE,
} from './project.mjs';

const seed = Number( process.env.SEED ?? 2026 );
const length = Number( process.env.STEPS ?? 16 );
/** Loading an editor is dear, so the steps in between are compared with the source files. */
const FRESH_LOAD_EVERY = 100;

const CONTENT = [
	'<!-- wp:paragraph --><p>Typed:</p><!-- /wp:paragraph -->',
	...NAMES.map( ( name ) => `<!-- wp:test/${ name } {"text":"Stored ${ name }"} /-->` ),
].join( '' );

function createSteps( world, pick ) {
	const { project, commit, checkout } = world;
	let branch = 'main';
	const otherBranch = () => pick( BRANCHES.filter( ( it ) => it !== branch ) );
	const hasBlocks = () => blockFolders( project ).length > 0;

	function chooseFile() {
		const name = pick( [ ...( hasBlocks() ? Object.keys( LABELS ) : [] ), 'plugin.php' ] );
		return LABELS[ name ]
			? [ `src/${ pick( blockFolders( project ) ) }/${ name }`, LABELS[ name ] ]
			: [ name, 'Label ' ];
	}
	async function save( way, [ file, label ] = chooseFile() ) {
		const text = project
			.read( file )
			.replace( new RegExp( `(?<=${ label })\\d+` ), ( number ) => Number( number ) + 1 );
		await WAYS_TO_SAVE[ way ]( project.path( file ), text, pick( [ 30, 50, 75, 100 ] ) );
		return file;
	}
	const blockFile = ( name ) => [
		`src/${ pick( blockFolders( project ) ) }/${ name }`,
		LABELS[ name ],
	];
	function rename( folder ) {
		const name = folder.startsWith( 'z-' ) ? folder.slice( 2 ) : `z-${ folder }`;
		fs.renameSync( project.path( `src/${ folder }` ), project.path( `src/${ name }` ) );
		return name;
	}
	/** Steps that need a block first leave the branch that has none. */
	const withBlocks = ( step ) => async () => {
		if ( ! hasBlocks() ) {
			await commit();
			await checkout( ( branch = 'main' ) );
			await world.isUpToDate();
		}
		return step();
	};

	return {
		...Object.fromEntries(
			Object.keys( WAYS_TO_SAVE ).map( ( way ) => [ `save ${ way }`, () => save( way ) ] )
		),
		'save block.json by moving it away': withBlocks( () =>
			save( 'by moving it away first', blockFile( 'block.json' ) )
		),
		'save several files': async () => [
			await save( 'in place' ),
			await save( 'by renaming a copy over it' ),
			await save( 'in place' ),
		],
		'rename a folder': withBlocks( () => rename( pick( blockFolders( project ) ) ) ),
		'rename every folder': withBlocks( () => blockFolders( project ).map( rename ) ),
		'switch branches': async () => {
			await commit();
			await checkout( ( branch = otherBranch() ) );
			return branch;
		},
		'check out a branch and come back': async () => {
			const there = otherBranch();
			await commit();
			await checkout( there );
			if ( pick( [ true, false ] ) ) {
				// The way back begins as soon as the build has noticed.

				await eventually( world.builtBlocks ).toEqual( blockFolders( project ) );
			}
			await checkout( branch );
			return there;
		},
		'remove the build folder': async () => {
			project.write( { build: null } );
			return pick( [ true, false ] ) && save( 'in place' );
		},
		'fill the disk': withBlocks( async () => {
			project.write( { 'node_modules/disk-full': '' } );
			const file = await save( 'in place', blockFile( pick( Object.keys( LABELS ) ) ) );
			await eventually( notesOf( world.editor ) ).toContainEqual(
				expect.stringMatching( /^Cannot write build\/.*ENOSPC/ )
			);
			await save( 'in place' );
			project.write( { 'node_modules/disk-full': null } );
			return file;
		} ),
		'break a file and fix it': withBlocks( async () => {
			const [ file, label ] = blockFile( pick( [ 'edit.js', 'index.js', 'block.json' ] ) );
			const [ good, from ] = [ project.read( file ), world.server.output().length ];
			project.write( { [ file ]: `${ good }]` } );
			await world.server.waitFor( /Error/, { from } );
			project.write( { [ file ]: good } );
			return save( 'in place', [ file, label ] );
		} ),
		'restart the server': async () => {
			await world.server.stop();
			const file = await save( 'in place' );
			await world.start();
			await comeBackTo( world.editor );
			return file;
		},
		'install packages': async () => {
			const from = world.server.output().length;
			project.write( { 'node_modules/.package-lock.json': String( from ) } );
			await world.server.waitFor( /restarts[^]*with the config/, { from } );
			await comeBackTo( world.editor );
		},
	};
}

test(
	`after each step the editor has the code on disk, and all that was typed (seed ${ seed })`,
	{ timeout: 120_000 + 30_000 * length },
	async () => {
		const world = await createRepository();
		const { project } = world;
		onTestFinished( project.remove );
		world.start = async () => {
			world.server = await project.startDevServer( {
				command( port ) {
					const [ node, ...args ] = startCommand( project, `--port=${ port }` );
					return process.env.BUNDLER === 'webpack'
						? [ node, '-r', 'full-disk', ...args, '--bundler=webpack' ]
						: [ node, '-r', 'full-disk', ...args ];
				},
				ready: /with the config of/,
			} );
		};
		world.builtBlocks = () =>
			( project.exists( 'build' ) ? fs.readdirSync( project.path( 'build' ) ) : [] )
				.filter( ( folder ) => project.exists( `build/${ folder }/block.json` ) )
				.sort();
		const [ browser ] = await Promise.all( [ launchBrowser(), world.start() ] );
		onTestFinished( () => browser.close() );
		const site = await startSite( { plugins: [ project.dir ] } );
		onTestFinished( site.stop );
		const editor = ( world.editor = await openPostEditor( browser, site, {
			content: CONTENT,
		} ) );

		const taken = [];
		onTestFailed( () =>
			console.log(
				[
					...taken.slice( -8 ),
					...editor.logged( /./ ).slice( -20 ),
					world.server.output().slice( -2500 ),
					site.log(),
				]
					.map( ( text ) => text.slice( 0, 2500 ) )
					.join( '\n' )
			)
		);
		const observe = async ( tab ) => ( {
			...( await readEditor( tab ) ),
			built: world.builtBlocks(),
			hasLatestBuild: await hasLatestBuild( tab, project ),
			isListening: project.exists( 'build/block-refresh/server.json' ),
			// The check of stored content has notes of its own, about blocks that a branch lacks.
			notes: ( await notesOf( tab )() ).filter(
				( text ) => ! /^test\/|stored/i.test( text )
			),
			overlays: await tab.page.locator( '[id$="-dev-server-client-overlay"]' ).count(),
		} );
		world.isUpToDate = ( tab = editor ) =>
			expect
				.poll( () => observe( tab ).catch( String ), { timeout: PATIENCE, interval: 100 } )
				.toEqual( {
					...readSources( project ),
					built: blockFolders( project ),
					hasLatestBuild: true,
					isListening: true,
					notes: [],
					overlays: 0,
				} );

		const choices = fc.sample( fc.nat(), { seed, numRuns: 40 * length, unbiased: true } );
		const pick = ( list ) => list[ choices.pop() % list.length ];
		const steps = createSteps( world, pick );
		const kinds = Object.keys( steps ).filter( ( kind ) =>
			kind.match( process.env.KINDS ?? '' )
		);
		// Every kind of step comes up before any comes again, so that a short walk has them all.
		const plan = fc
			.sample( fc.shuffledSubarray( kinds, { minLength: kinds.length } ), {
				seed,
				numRuns: length,
			} )
			.flat()
			.slice( 0, length );

		let typed = 'Typed:';
		for ( const [ index, kind ] of plan.entries() ) {
			taken.push( `Step ${ index + 1 }: ${ kind }` );
			await editor.canvas.locator( '.wp-block-paragraph' ).evaluate( ( field ) => {
				field.focus();
				field.ownerDocument.getSelection().selectAllChildren( field );
				field.ownerDocument.getSelection().collapseToEnd();
			} );
			await editor.page.keyboard.insertText( String( index % 10 ) );
			typed += index % 10;

			taken[ index ] += ` (${ await steps[ kind ]() })`;
			await world.isUpToDate();
			const content = await editor.content();
			for ( const text of [
				`>${ typed }<`,
				...NAMES.map( ( name ) => `Stored ${ name }` ),
			] ) {
				expect( content ).toContain( text );
			}
			expect( editor.reloads() ).toBe( 0 );

			if ( length > FRESH_LOAD_EVERY ) {
				console.log( taken[ index ] );
			}
			if ( ( index + 1 ) % FRESH_LOAD_EVERY === 0 || index + 1 === length ) {
				const fresh = await openPostEditor( browser, site, { content: CONTENT } );
				await world.isUpToDate( fresh );
				expect( await readRegistries( editor ) ).toEqual( await readRegistries( fresh ) );
				await fresh.close();
			}
		}
	}
);
