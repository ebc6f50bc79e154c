// Rounds, ratios and their spread.

export function quantile( values, fraction ) {
	const sorted = values.toSorted( ( a, b ) => a - b );
	const place = ( sorted.length - 1 ) * fraction;
	const [ low, high ] = [ sorted[ Math.floor( place ) ], sorted[ Math.ceil( place ) ] ];
	return low + ( high - low ) * ( place % 1 );
}

export const median = ( values ) => quantile( values, 0.5 );

/**
 * Runs each subject once in every round, starting each round one subject further on.
 *
 * @return For each subject's name, what it returned in each round after the warm-up.
 */
export async function interleave( subjects, { rounds, warmUp = 1 } ) {
	const names = Object.keys( subjects );
	const samples = Object.fromEntries( names.map( ( name ) => [ name, [] ] ) );
	for ( let round = 0; round < warmUp + rounds; round++ ) {
		for ( const index of names.keys() ) {
			const name = names[ ( index + round ) % names.length ];
			const sample = await subjects[ name ]();
			if ( round >= warmUp ) {
				samples[ name ].push( sample );
			}
		}
	}
	return samples;
}

/** A row of the report: the median of the rounds' ratios, and their quartiles. */
export function compare( what, ours, peer, { target, unit = 'ms' } = {} ) {
	const ratios = ours.map( ( value, round ) => value / peer[ round ] );
	return {
		what,
		ours: median( ours ),
		peer: median( peer ),
		unit,
		ratio: median( ratios ),
		spread: [ quantile( ratios, 0.25 ), quantile( ratios, 0.75 ) ],
		target,
	};
}
