import { expect, test } from 'vitest';
import { diffMarkup } from '../../runtime/content/verdict/markup-diff.ts';

test.each( [
	[ 'a tag', '<p><cite>Jo</cite></p>', '<p><b>Jo</b></p>', '<cite>Jo</cite>', '<b>Jo</b>' ],
	[ 'a class', '<p class="a">Jo</p>', '<p class="b">Jo</p>', '<p class="a">', '<p class="b">' ],
	[
		'text, whatever the white space',
		'\n<p>\n\t<b>Jo</b></p>\n',
		'<p><b>Al</b></p>',
		'Jo',
		'Al',
	],
	[ 'an addition', '<p><b>Jo</b></p>', '<p><b>Jo</b><hr></p>', '</b></p>', '</b><hr></p>' ],
	[ 'a repetition', '<br><br>', '<br>', '<br><br>', '<br>' ],
	[ 'a block that became dynamic', '<p>Jo</p>', '', '<p>Jo</p>', '(no markup)' ],
] )( 'shows %s', ( _, stored, written, minus, plus ) => {
	expect( diffMarkup( stored, written ) ).toEqual( [ `- ${ minus }`, `+ ${ plus }` ] );
} );

test( 'cuts long markup around the first difference', () => {
	const [ stored, written ] = [ 'A', 'B' ].map(
		( it ) => `<p>${ 'x'.repeat( 5000 ) }${ it }${ 'y'.repeat( 5000 ) }</p>`
	);
	expect( diffMarkup( stored, written ) ).toEqual( [
		expect.stringMatching( /^- …x{60}Ay{99}…$/ ),
		expect.stringMatching( /^\+ …x{60}By{99}…$/ ),
	] );
} );
