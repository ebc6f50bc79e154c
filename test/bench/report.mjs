// The figures as Markdown tables and as a chart.

const SCALE = 1.7;

const round = ( value ) =>
	Math.abs( value ) >= 100
		? Math.round( value ).toLocaleString( 'en' )
		: Number( value.toPrecision( 3 ) );

function verdict( { ratio, target } ) {
	return target ? `${ target }, ${ ratio <= target ? 'met' : '**missed**' }` : '';
}

export function table( { title, peer, rows } ) {
	const lines = rows.map( ( row ) => {
		const [ low, high ] = row.spread.map( ( it ) => it.toFixed( 2 ) );
		const cells = [
			row.what,
			`${ round( row.ours ) } ${ row.unit }`,
			`${ round( row.peer ) } ${ row.unit }`,
			`**${ row.ratio.toFixed( 2 ) }**${ low === high ? '' : ` (${ low } to ${ high })` }`,
			verdict( row ),
		];
		return `| ${ cells.join( ' | ' ) } |`;
	} );
	return [
		`### ${ title }\n\nPeer: ${ peer }.\n`,
		'| What | Measured | Peer | Ratio (quartiles) | Target |',
		'| --- | --- | --- | --- | --- |',
		...lines,
	].join( '\n' );
}

/** A bar for each ratio whose target is on the scale. */
export function chart( sections ) {
	const [ left, perUnit, lineHeight, top ] = [ 250, 300, 24, 34 ];
	const x = ( ratio ) =>
		( left + Math.min( Math.max( ratio, 0 ), SCALE ) * perUnit ).toFixed( 1 );
	const shapes = [];
	let y = top;
	for ( const { title, rows } of sections ) {
		const targeted = rows.filter( ( row ) => row.target < SCALE );
		if ( targeted.length ) {
			y += lineHeight;
			shapes.push( `<text x="12" y="${ y }" font-weight="bold">${ title }</text>` );
		}
		for ( const { what, ratio, spread, target } of targeted ) {
			y += lineHeight;
			shapes.push(
				`<text x="24" y="${ y }">${ what.replace( / \(.*|`/g, '' ) }</text>`,
				`<path d="M${ left } ${ y - 5 }H${ x( ratio ) }" stroke-width="14" stroke="${ ratio <= target ? '#3858e9' : '#d67709' }"/>`,
				`<path d="M${ x( spread[ 0 ] ) } ${ y - 5 }H${ x( spread[ 1 ] ) }" stroke-width="2" stroke="#1e1e1e"/>`,
				`<path d="M${ x( target ) } ${ y - 15 }v20" stroke-width="2" stroke="#cc1818"/>`,
				`<text x="808" y="${ y }" text-anchor="end">${ ratio.toFixed( 2 ) }</text>`
			);
		}
	}
	return `<svg xmlns="http://www.w3.org/2000/svg" width="820" height="${ y + 20 }" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="22">Ratio to the peer: shorter is faster. Black: quartiles. Red: target. Dashed: the peer.</text>
<path d="M${ x( 1 ) } ${ top }V${ y + 10 }" stroke="#949494" stroke-dasharray="4"/>
${ shapes.join( '\n' ) }
</svg>
`;
}
