import { createRequire } from 'node:module';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';

const { Statuses } = createRequire( import.meta.url )( '../../dist/src/server/statuses.js' );

const [ editor, front ] = [ { url: '/editor' }, { url: '/front' } ];
const applied = { status: 'applied', text: 'Swapped block acme/card (a.js)' };
let printed, objects, statuses, fault, lastId;

beforeEach( () => {
	vi.useFakeTimers();
	[ printed, objects, fault, lastId ] = [ [], [], undefined, 0 ];
	statuses = new Statuses( {
		print: ( line ) => printed.push( line.replace( '[block-refresh] ', '' ) ),
		onStatus: ( status ) => objects.push( status ),
		findFault: async () => fault,
	} );
} );
afterEach( () => vi.useRealTimers() );

/** @return A function by which a page answers for this save. */
function save( pages, { files = { 'a.js': 'source' }, failure } = {} ) {
	const id = ++lastId;
	const it = { id, startedAt: performance.now(), files: new Map( Object.entries( files ) ) };
	statuses.open( it );
	statuses.expect( Object.assign( it, { failure } ), pages );
	return ( page, outcomes, isFinal = true ) =>
		statuses.hear( page, { save: id, outcomes, isFinal } );
}

const after = ( milliseconds ) => vi.advanceTimersByTimeAsync( milliseconds );
const brief = () => objects.map( ( it ) => [ it.save, it.status, it.page, it.final ] );

it( 'prints at once what pages do, once for all, and concludes with the worst status', async () => {
	const third = { url: '/third' };
	const answer = save( [ editor, third, front ] );
	await after( 120 );
	answer( editor, [ applied ], false );
	expect( printed ).toEqual( [ 'Swapped block acme/card (a.js) in 120 ms.' ] );
	answer( third, [ applied ] );
	answer( front, [ { status: 'reloading', text: 'Reloaded the page: b.js asks for it.' } ] );
	expect( objects.some( ( it ) => it.final ) ).toBe( false );
	answer( editor, [ applied ] );
	expect( printed.slice( 1 ) ).toEqual( [ 'Reloaded the page: b.js asks for it (a.js).' ] );
	expect( objects.filter( ( it ) => it.final ) ).toEqual( [
		{
			save: 1,
			files: [ 'a.js' ],
			status: 'reloading',
			page: '/front',
			message: 'Reloaded the page: b.js asks for it.',
			final: true,
		},
	] );
} );

it( 'lets a later status replace a final one, after other saves too', () => {
	const [ first, second ] = [ save( [ editor ] ), save( [ editor ] ) ];
	first( editor, [ applied ] );
	second( editor, [ applied ] );
	first( editor, [ applied, { status: 'failed', text: 'a.js threw' } ] );
	expect( brief() ).toEqual( [
		[ 1, 'applied', '/editor', true ],
		[ 2, 'applied', '/editor', true ],
		[ 1, 'failed', '/editor', true ],
	] );
	expect( printed ).toHaveLength( 3 );
} );

it( 'says that nothing changed only when every page has said so', async () => {
	const answer = save( [ editor, front ] );
	answer( editor, [] );
	await after( 60_000 );
	expect( printed ).toEqual( [ 'Waiting for /front to answer (a.js).' ] );
	answer( front, [] );
	await after( 0 );
	expect( printed[ 1 ] ).toBe( 'Built a.js. Nothing changed on the open pages.' );
	expect( brief().at( -1 ) ).toEqual( [ 1, 'unchanged', null, true ] );
} );

it.each( [
	[ 'source', 'built', 'Built a.js. No page is connected.' ],
	[ 'plain', 'no-page', 'Saved a.js. No page is connected.' ],
	[ 'unused', 'unused', 'The build does not use a.js.' ],
] )( 'gives each save of a %s file a line with no page open', async ( kind, status, line ) => {
	const files = { 'a.js': kind };
	save( [], { files } );
	const answer = save( [], { files } );
	await after( 0 );
	// This page has loaded since, with the save in it.
	answer( editor, [] );
	await after( 0 );
	expect( printed ).toEqual( [ expect.stringContaining( line ), line ] );
	expect( brief() ).toEqual( [ 1, 2 ].map( ( id ) => [ id, status, null, true ] ) );
} );

it( 'does not take a page that has closed for one that is unchanged', async () => {
	save( [ editor ] )( editor, [ { status: 'waiting', text: 'Waiting for a.js' } ], false );
	statuses.forget( editor );
	await after( 0 );
	expect( printed[ 1 ] ).toBe( 'Built a.js. The page closed before it had an answer.' );
	expect( brief().at( -1 ) ).toEqual( [ 1, 'built', null, true ] );
} );

it( 'fails a save that the server knows to be broken, whatever pages say', async () => {
	save( [ editor ], { failure: { text: 'The build failed.', error: 'No ;' } } )( editor, [] );
	fault = { text: 'b.php does not parse' };
	save( [ editor ], { files: { 'b.php': 'plain' } } )( editor, [] );
	await after( 0 );
	expect( printed ).toEqual( [ 'The build failed (a.js).', 'b.php does not parse.' ] );
	expect( objects.filter( ( it ) => it.final ) ).toMatchObject( [
		{ status: 'failed', message: 'The build failed.\nNo ;' },
		{ status: 'failed', message: 'b.php does not parse' },
	] );
} );

it( 'prints an outcome as one line of plain text, whatever it holds', () => {
	const answer = save( [ editor ] );
	statuses.hear( editor, 7 );
	answer( editor, [ null, 7, { text: {} }, { text: 'a\u001b[2J\r\nb\u009b\u202ec' } ], false );
	expect( printed ).toEqual( [ 'a [2J b c.' ] );
	answer( editor, [ { text: 'x'.repeat( 100_000 ) } ], false );
	expect( printed[ 1 ].length ).toBeLessThan( 500 );
} );

it( 'prints a remark with details once for all pages, with a save or without', () => {
	const found = { text: 'acme/card: 1 invalid', details: [ '- <b>', '+ <i>' ] };
	const valid = { text: 'acme/note: 2 valid', details: [] };
	const answer = save( [ editor, front ] );
	for ( const page of [ editor, front ] ) {
		answer( page, [ found, applied ] );
		statuses.hear( page, { outcomes: [ valid ] } );
	}
	expect( printed ).toEqual( [
		'Swapped block acme/card (a.js) in 0 ms.',
		'acme/card: 1 invalid\n  - <b>\n  + <i>',
		'acme/note: 2 valid',
	] );
	expect( objects.at( -1 ).message ).toContain( '1 invalid' );
} );

it( 'prints each detail as one indented line of plain text, and only a few', () => {
	const answer = save( [ editor ] );
	const details = [ 'a\n[block-refresh] b\u001b[2J', null, {} ];
	answer( editor, [ { text: 'x\ry', details } ], false );
	expect( printed ).toEqual( [ 'x y\n  a [block-refresh] b [2J' ] );
	answer( editor, [ { text: 'x', details: Array( 1000 ).fill( 'y'.repeat( 10_000 ) ) } ], false );
	expect( printed[ 1 ].length ).toBeLessThan( 4000 );
} );

it( 'fails PHP that does not parse, though a page that never loads it has applied the save', async () => {
	fault = { text: 'cron.php does not parse' };
	const previews = { status: 'applied', text: 'Refreshed the previews' };
	save( [ editor ], { files: { 'cron.php': 'plain' } } )( editor, [ previews ] );
	await after( 0 );
	expect( printed.at( -1 ) ).toBe( 'cron.php does not parse.' );
	expect( brief() ).toEqual( [ [ 1, 'failed', null, true ] ] );
} );
