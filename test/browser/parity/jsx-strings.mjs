// Random JSX text and attribute strings, made of the pieces on which compilers tend to disagree.
import fc from 'fast-check';

const PIECES = [
	...[ 'a', 'M0 0', ' ', '  ', '\t', '\n', '\n\t\t', '\n  ', ' \n', '\r\n', '\r\n\t', '\r' ],
	...[ '\u00a0', '\u2003', '\u2028', '\u2029', '\u200b', '\ufeff', '\u0085', '\f', '\v' ],
	...[ '\u3000', '\u180e', '\u00ad', 'é', 'ß', '日本', '😀', 'e\u0301' ],
	...[ '&amp;', '&nbsp;', '&lt;', '&quot;', '&hellip;', '&apos;', '&AMP;', '&check;', '&bogus;' ],
	...[ '&#32;', '&#10;', '&#9;', '&#13;', '&#x20;', '&#X41;', '&#x1F600;', '&#0;', '&#150;' ],
	...[ '&', ';', '&amp', '&#', '&#;', '&#x;', '#', '\\', '\\n', '\\u0041', '`', '$', '//', '/*' ],
	...[ '"', "'", '=' ],
];

const string = fc
	.array( fc.constantFrom( ...PIECES ), { minLength: 1, maxLength: 7 } )
	.map( ( pieces ) => pieces.join( '' ) );

const PLACES = [
	( text ) => `<p>${ text }</p>`,
	( text ) => `<p>{ 1 }${ text }<br />${ text }</p>`,
	( text ) => `<p title="${ text.replaceAll( '"', '' ) }" />`,
	( text ) => `<p title='${ text.replaceAll( "'", '' ) }' />`,
];

/** JSX expressions. The same seed gives the same ones. */
export const randomJsx = ( count, seed ) =>
	fc
		.sample( fc.tuple( fc.constantFrom( ...PLACES ), string ), { numRuns: count, seed } )
		.map( ( [ place, text ] ) => place( text ) );
