/** Finds what two sequences have in common, as `diff` does for lines. */

/** An index in the first sequence, and the index of its counterpart in the second. */
export type Pair = [ number, number ];

/** An item without a key matches nothing. */
type Keys = ReadonlyArray< string | undefined >;

/** Up to this many comparisons, the longest common subsequence is worked out exactly. */
const MAX_CELLS = 100_000;

const isMatch = ( a: Keys[ number ], b: Keys[ number ] ) => a !== undefined && a === b;

function longestCommon( a: Keys, b: Keys ): Pair[] {
	const width = b.length + 1;
	const lengths = new Uint16Array( ( a.length + 1 ) * width );
	const at = ( i: number, j: number ) => lengths[ i * width + j ];
	for ( let i = a.length - 1; i >= 0; i-- ) {
		for ( let j = b.length - 1; j >= 0; j-- ) {
			lengths[ i * width + j ] = isMatch( a[ i ], b[ j ] )
				? at( i + 1, j + 1 ) + 1
				: Math.max( at( i + 1, j ), at( i, j + 1 ) );
		}
	}
	const pairs: Pair[] = [];
	for ( let i = 0, j = 0; i < a.length && j < b.length; ) {
		if ( isMatch( a[ i ], b[ j ] ) ) {
			pairs.push( [ i++, j++ ] );
		} else if ( at( i + 1, j ) >= at( i, j + 1 ) ) {
			i++;
		} else {
			j++;
		}
	}
	return pairs;
}

/** The longest run, in order, of the keys that occur once in each sequence ("patience diff"). */
function uniqueCommon( a: Keys, b: Keys ): Pair[] {
	const [ inA, inB ] = [ a, b ].map( ( keys ) => {
		const indexByKey = new Map< string | undefined, number >( [ [ undefined, -1 ] ] );
		keys.forEach( ( key, index ) => indexByKey.set( key, indexByKey.has( key ) ? -1 : index ) );
		return indexByKey;
	} );
	type Run = { pair: Pair; before?: Run };
	const runs: Run[] = [];
	for ( const [ key, i ] of inA ) {
		const j = inB.get( key ) ?? -1;
		if ( i >= 0 && j >= 0 ) {
			const length = runs.findLastIndex( ( { pair } ) => pair[ 1 ] < j ) + 1;
			runs[ length ] = { pair: [ i, j ], before: runs[ length - 1 ] };
		}
	}
	const pairs: Pair[] = [];
	for ( let run = runs.at( -1 ); run; run = run.before ) {
		pairs.push( run.pair );
	}
	return pairs.reverse();
}

/** Adds to `pairs` what `match` finds in each gap between them. */
export function fillGaps< A, B >(
	a: readonly A[],
	b: readonly B[],
	pairs: Pair[],
	match: ( a: A[], b: B[] ) => Pair[]
): Pair[] {
	const filled: Pair[] = [];
	let [ fromA, fromB ] = [ 0, 0 ];
	for ( const pair of [ ...pairs, [ a.length, b.length ] as Pair ] ) {
		const [ toA, toB ] = pair;
		if ( toA > fromA && toB > fromB ) {
			for ( const [ i, j ] of match( a.slice( fromA, toA ), b.slice( fromB, toB ) ) ) {
				filled.push( [ fromA + i, fromB + j ] );
			}
		}
		filled.push( pair );
		[ fromA, fromB ] = [ toA + 1, toB + 1 ];
	}
	filled.pop();
	return filled;
}

function commonEnds( a: Keys, b: Keys ): Pair[] {
	const start: Pair[] = [];
	const end: Pair[] = [];
	for ( let i = 0; isMatch( a[ i ], b[ i ] ); i++ ) {
		start.push( [ i, i ] );
	}
	let [ i, j ] = [ a.length - 1, b.length - 1 ];
	while ( Math.min( i, j ) >= start.length && isMatch( a[ i ], b[ j ] ) ) {
		end.push( [ i--, j-- ] );
	}
	return start.concat( end.reverse() );
}

/** Pairs up equal keys, without changing their order. */
export function align( a: Keys, b: Keys ): Pair[] {
	return fillGaps( a, b, commonEnds( a, b ), ( restA, restB ) => {
		if ( restA.length * restB.length <= MAX_CELLS ) {
			return longestCommon( restA, restB );
		}
		const anchors = uniqueCommon( restA, restB );
		return anchors.length ? fillGaps( restA, restB, anchors, align ) : [];
	} );
}
