import { indent, phpNotice } from '../../../assets';
import { UnsafeEdit } from '../errors';
import { insert, lineEndOf } from '../../edit/source';

export const REQUIRE_LINE = "require __DIR__ . '/build/enqueue.php';";

const NOT_BUILT =
	'The scripts and styles in assets.json have not been built yet. Start the dev server, or run the build.';

/** What that line loads until the first build. Without it, PHP would stop there. */
export const STAND_IN = `<?php
/**
 * Written by wp-block-refresh init. The first build replaces it.
 */

defined( 'ABSPATH' ) || exit;

( static function () {
${ indent( phpNotice( NOT_BUILT ) ) }
} )();
`;

// Matched in one pass, since each of these can hold the opening of another.
const NOT_CODE = new RegExp(
	[
		/(?<html>(?:^|\?>)[^]*?(?:<\?(?:php|=)?|$))/,
		/(?<comment>\/\*[^]*?\*\/|(?:\/\/|#(?!\[))(?:(?!\?>).)*)/,
		/'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"/,
		/<<<[\t ]*['"]?(?<label>\w+)[^]*?[\r\n]\s*\k<label>\b/,
	]
		.map( ( { source } ) => source )
		.join( '|' ),
	'gi'
);

/** Adds the line as the last statement, so that the theme's own assets are enqueued first. */
export function addRequire( text: string ) {
	let end = text.length;
	let isThere = false;
	let code = text;
	for ( const { 0: token, index, groups } of text.matchAll( NOT_CODE ) ) {
		if ( groups!.html !== undefined && ! /<\?(php|=)?$/i.test( token ) ) {
			if ( ! /^\?>\s*$/.test( token ) ) {
				throw new UnsafeEdit( 'it ends outside PHP' );
			}
			end = index;
		}
		isThere ||= /^['"].*build\/enqueue\.php['"]$/.test( token );
		code =
			code.slice( 0, index ) +
			' '.repeat( token.length ) +
			code.slice( index + token.length );
	}
	if ( isThere ) {
		return text;
	}
	const endsEarly = /\bnamespace\b[\w\\\s]*\{|__halt_compiler|^return\b/im.test( code );
	if ( endsEarly || /[^;}]$/.test( code.trim() ) ) {
		throw new UnsafeEdit( 'a line added at its end would not run' );
	}
	const lineEnd = lineEndOf( text );
	const gap = /[\r\n]$/.test( text.slice( 0, end ) ) ? lineEnd : lineEnd + lineEnd;
	return insert( text, end, gap + REQUIRE_LINE + lineEnd );
}
