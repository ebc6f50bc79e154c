// Telling noise from change, and the alignment that it rests on.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { align } from '../../runtime/shared/align.ts';
import { differsBeyondNoise } from '../../runtime/shared/noise.ts';

test( 'an alignment pairs equal keys in order, and finds all that is left after deletions', () => {
	const keys = fc.array( fc.tuple( fc.nat( 5 ).map( String ), fc.boolean() ), { maxLength: 60 } );
	fc.assert(
		fc.property( keys, ( items ) => {
			const all = items.map( ( [ key ] ) => key );
			const left = all.filter( ( _, index ) => items[ index ][ 1 ] );
			const pairs = align( all, left );
			expect( pairs.map( ( [ i ] ) => all[ i ] ) ).toEqual( left );
			expect( pairs.map( ( [ , j ] ) => j ) ).toEqual( [ ...left.keys() ] );
			expect( pairs.every( ( [ i ], at ) => ! at || i > pairs[ at - 1 ][ 0 ] ) ).toBe( true );
		} ),
		{ seed: Number( process.env.SEED ?? 2026 ) }
	);
} );

test( 'long sequences are aligned between changes that are far apart', () => {
	const before = Array.from( { length: 20_000 }, ( _, i ) => ( i % 2 ? ' ' : `word${ i }` ) );
	const after = before.with( 10, 'other' ).with( 19_990, 'other' ).toSpliced( 9000, 0, 'new' );
	expect( align( before, after ) ).toHaveLength( before.length - 2 );
} );

const data = ( phone, time, date = `2026-01-01 10:00:${ time % 60 }` ) =>
	JSON.stringify( { phone, time, date } );

test.each( [
	[ 'a time', data( 2025550100, 1800000010 ), false ],
	[ 'a date whose minute has changed too', data( 2025550100, 1, '2026-01-01 09:59:10' ), false ],
	[ 'a phone number', data( 2025550199, 1800000010 ), true ],
	[ 'a new key', data( 2025550100, 1800000010 ).replace( '{', '{"a":1,' ), true ],
] )( 'a text that differs by %s', ( _, before, isChange ) => {
	const [ after, twin ] = [ 1800000020, 1800000021 ].map( ( time ) => data( 2025550100, time ) );
	expect( differsBeyondNoise( before, after, twin ) ).toBe( isChange );
} );
