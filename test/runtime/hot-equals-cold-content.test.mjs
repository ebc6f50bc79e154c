// After any series of changes to a block, saved one file at a time and with typing in between, the
// open blocks are what a fresh load would give if the typing had been stored all along.
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { createCompiler } from './support/compiler.mjs';
import { loadPage } from './support/page.mjs';
import { editorScripts, openPost } from './support/post-editor.mjs';
import {
	FIRST,
	blockJson,
	deprecatedFile,
	deprecation,
	editFile,
	quoteFiles,
	quoteMarkup,
	saveFile,
} from './support/quote-block.mjs';
import { toFiles } from './support/session.mjs';

const seed = Number( process.env.SEED ?? 2026 );
const numRuns = Number( process.env.RUNS ?? 4 );

const typing = fc.record( {
	block: fc.nat( 2 ),
	field: fc.constantFrom( 'author', 'rating' ),
} );
const change = fc.record( {
	shape: fc.record( {
		author: fc.constantFrom( 'author', 'person', 'who' ),
		tag: fc.constantFrom( 'cite', 'footer' ),
		rating: fc.constantFrom( 'rating', 'stars' ),
		tone: fc.constantFrom( 'calm', 'loud' ),
	} ),
	// `edit` decides which attributes typing sets.
	order: fc.shuffledSubarray( [ 'block.json', 'save', 'deprecated', 'edit' ], { minLength: 4 } ),
	typings: fc.array( fc.option( typing, { freq: 2 } ), { minLength: 5, maxLength: 5 } ),
	then: fc.constantFrom( 'nothing', 'undo', 'undo', 'save' ),
} );
const series = fc.record( {
	version: fc.constantFrom( 'current', 'oldest' ),
	saveName: fc.constantFrom( 'save', 'Save' ),
	changes: fc.array( change, { minLength: 3, maxLength: 3 } ),
} );

const markupOf = ( shape, [ outer, inner, last ] ) =>
	`${ quoteMarkup( shape, outer, quoteMarkup( shape, inner ) ) }\n\n${ quoteMarkup( shape, last ) }`;

const build = createCompiler( {} );
afterAll( build.remove );
let comparisons = 0;

async function checkSeries( { version, saveName, changes } ) {
	const globals = await editorScripts( version );
	let files = quoteFiles( FIRST, saveName );
	build.project.write( toFiles( files ) );
	await build.compile();
	const page = await loadPage( [ build ], { globals } );

	// What the user has written, whatever the attributes are called: one entry for each undo step.
	const steps = [
		[
			{ author: 'Jo', rating: 4 },
			{ author: 'Al', rating: 2 },
			{ author: '', rating: 1 },
		],
	];
	const storedShapes = [ FIRST ];
	let editShape = FIRST;
	const post = await openPost( page, markupOf( FIRST, steps[ 0 ] ) );

	async function type( { block, field } ) {
		// Until a deprecation links two names in the comment, they are different attributes. What is
		// typed into the one is rightly dropped with it, and `content.test.mjs` checks that this is said.
		const shown = post.attributes()[ block ][ editShape.rating ];
		if ( field === 'rating' && shown !== steps.at( -1 )[ block ].rating ) {
			return;
		}
		const value = field === 'author' ? `Name ${ steps.length }` : 10 + steps.length;
		await post.type( block, { [ editShape[ field ] ]: value } );
		steps.push(
			steps.at( -1 ).with( block, { ...steps.at( -1 )[ block ], [ field ]: value } )
		);
	}

	async function saveFileOf( name, shape ) {
		const code = {
			'block.json': blockJson( shape ),
			edit: editFile( shape ),
			save: saveFile( shape, saveName ),
			deprecated: deprecatedFile(
				...storedShapes.map( ( old ) => deprecation( old, shape ) )
			),
		}[ name ];
		if ( name === 'edit' ) {
			editShape = shape;
		}
		if ( JSON.stringify( code ) !== JSON.stringify( files[ name ] ) ) {
			const before = post.state();
			files = { ...files, [ name ]: code };
			build.project.write( toFiles( files ) );
			await build.compile();
			await page.update();
			expect( post.state() ).toEqual( before );
		}
	}

	try {
		for ( const { shape, order, typings, then } of changes ) {
			for ( const [ index, typed ] of typings.entries() ) {
				await ( typed && type( typed ) );
				await ( order[ index ] && saveFileOf( order[ index ], shape ) );
			}

			const fresh = await loadPage( [ build ], { globals } );
			const parse = ( markup ) => {
				const flatten = ( blocks ) =>
					blocks.flatMap( ( it ) => [ it.attributes, ...flatten( it.innerBlocks ) ] );
				return JSON.parse( JSON.stringify( flatten( fresh.wp.blocks.parse( markup ) ) ) );
			};
			const expectCold = ( values ) => {
				const cold = parse( markupOf( storedShapes[ 0 ], values ) );
				expect( post.attributes() ).toEqual( cold );
				expect( parse( post.content() ), 'What Save would store' ).toEqual( cold );
				comparisons++;
			};
			expectCold( steps.at( -1 ) );
			expect( post.notices() ).toEqual( [] );

			if ( then === 'undo' ) {
				for ( const values of steps.toReversed().slice( 1 ) ) {
					await post.undo();
					expectCold( values );
				}
				for ( const values of steps.slice( 1 ) ) {
					await post.redo();
					expectCold( values );
				}
			} else if ( then === 'save' && post.state().isDirty ) {
				await post.save();
				storedShapes.unshift( shape );
			}
			fresh.close();
		}
		expect( page.lines.join( '\n' ) ).not.toMatch( /Uncaught|failed|could not/ );
	} finally {
		page.close();
	}
}

it( 'holds for the blocks in the post', { timeout: 60_000 * numRuns }, async () => {
	await fc.assert( fc.asyncProperty( series, checkSeries ), {
		seed,
		numRuns,
		// The `path` that a failure prints replays that one series.
		...( process.env.REPLAY && { path: process.env.REPLAY } ),
		endOnFailure: true,
	} );
	expect( comparisons ).toBeGreaterThanOrEqual( numRuns * 3 );
} );
