import { createRequire } from 'node:module';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';

const { SaveLines } = createRequire( import.meta.url )( '../../dist/src/server/save-lines.js' );

let printed, pages, lines;

beforeEach( () => {
	vi.useFakeTimers();
	[ printed, pages ] = [ [], 1 ];
	lines = new SaveLines(
		( line ) => printed.push( line ),
		() => pages
	);
} );
afterEach( () => vi.useRealTimers() );

function save( ...reports ) {
	lines.noteSave();
	lines.expectReports();
	vi.advanceTimersByTime( 120 );
	reports.forEach( ( report ) => lines.hear( report ) );
	vi.runAllTimers();
	return printed.splice( 0 );
}

it( 'makes one line of what all pages report', () => {
	const swapped = { text: 'Swapped block acme/card', isApplied: true };
	expect( save( swapped, { text: 'Reloaded the page: a.php changed.' }, swapped ) ).toEqual( [
		'[block-refresh] Swapped block acme/card in 120 ms. Reloaded the page: a.php changed.',
	] );
} );

it( 'says once that no page is connected, and again after one has come and gone', () => {
	const noPage = [ expect.stringContaining( 'No page is connected' ) ];
	pages = 0;
	expect( [ save(), save() ] ).toEqual( [ noPage, [] ] );
	pages = 1;
	expect( save() ).toEqual( [ '[block-refresh] No open page has reported a change.' ] );
	pages = 0;
	expect( save() ).toEqual( noPage );
} );

it( 'prints a report as one line of plain text, whatever it holds', () => {
	expect( save( null, 7, { text: {} }, { text: 'a\u001b[2J\r\nb\u009b\u202ec' } ) ).toEqual( [
		'[block-refresh] a [2J b c.',
	] );
	expect( save( { text: 'x'.repeat( 100_000 ) } )[ 0 ].length ).toBeLessThan( 500 );
} );

it( 'prints a report with details after the line of the save, once for all pages', () => {
	const found = { text: 'acme/card: 1 invalid', details: [ '- <b>', '+ <i>' ] };
	const valid = { text: 'acme/note: 2 valid', details: [] };
	expect( save( found, valid, { text: 'Swapped a.js', isApplied: true }, found ) ).toEqual( [
		'[block-refresh] Swapped a.js in 120 ms.',
		'[block-refresh] acme/card: 1 invalid\n  - <b>\n  + <i>',
		'[block-refresh] acme/note: 2 valid',
	] );
} );

it( 'prints each detail as one indented line of plain text, and only a few', () => {
	const details = [ 'a\n[block-refresh] b\u001b[2J', null, {} ];
	expect( save( { text: 'x\ry', details } ) ).toEqual( [
		'[block-refresh] x y\n  a [block-refresh] b [2J',
	] );
	const flood = { text: 'x', details: Array( 1000 ).fill( 'y'.repeat( 10_000 ) ) };
	expect( save( flood )[ 0 ].length ).toBeLessThan( 4000 );
} );
