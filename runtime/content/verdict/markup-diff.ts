const MAX_LENGTH = 160;
/** How many equal characters may come before the first difference. */
const MAX_LEAD = 60;

/** Tags, and the texts between them. Validation takes all white space for the same. */
const tokensOf = ( html: string ) =>
	html
		.replace( /\s+/g, ' ' )
		.split( /(<[^>]*>)/ )
		.filter( ( token ) => token.trim() );

function countEqual( a: ArrayLike< string >, b: ArrayLike< string > ): number {
	let count = 0;
	while ( count < a.length && a[ count ] === b[ count ] ) {
		count++;
	}
	return count;
}

/** The part in which the stored markup differs from what `save` now writes, as a line of each. */
export function diffMarkup( stored: string, written: string ): string[] {
	const sides = [ stored, written ].map( tokensOf );
	let head = countEqual( sides[ 0 ], sides[ 1 ] );
	const rests = sides.map( ( tokens ) => tokens.slice( head ).reverse() );
	let tail = countEqual( rests[ 0 ], rests[ 1 ] );
	// What was only added or only dropped makes sense between its neighbours.
	if ( rests.some( ( rest ) => rest.length === tail ) ) {
		[ head, tail ] = [ Math.max( head - 1, 0 ), Math.max( tail - 1, 0 ) ];
	}
	const texts = sides.map( ( tokens ) => tokens.slice( head, tokens.length - tail ).join( '' ) );
	const start = Math.max( countEqual( texts[ 0 ], texts[ 1 ] ) - MAX_LEAD, 0 );
	const end = start + MAX_LENGTH;
	return texts.map(
		( text, side ) =>
			`${ side ? '+' : '-' } ${ start ? '…' : '' }` +
			`${ text.slice( start, end ) || '(no markup)' }${ text.length > end ? '…' : '' }`
	);
}
