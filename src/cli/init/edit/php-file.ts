// Adds statements to a theme's functions.php or to a plugin's main file.
import { codeOf, findEnds, namesFile, NOT_CODE } from '../../../project/php-code';
import { placeOf, withoutMark } from '../../../shared/text';
import { UnsafeEdit } from '../errors';
import { insert, lineEndOf } from '../../edit/source';

const lineAt = ( text: string, offset: number ) => parseInt( placeOf( text, offset ), 10 );

/** Where this very statement starts a line at the top level of the file, outside any block or `if`. */
export function findStatement( text: string, statement: string ): number | undefined {
	const code = codeOf( text );
	const start = text.lastIndexOf( `\n${ statement }` ) + 1;
	const earlier = code.slice( 0, start );
	const isAtTop =
		earlier.split( '{' ).length === earlier.split( '}' ).length &&
		/(^|[;}])$/.test( earlier.trim() );
	const isReached = start > 0 && start < ( findEnds( text ).certain ?? Infinity );
	return isReached && code[ start ] === statement[ 0 ] && isAtTop ? start : undefined;
}

/**
 * Adds the statement as the last, so that the project's own hooks are added first.
 *
 * @param file The file that it loads. If the code names that already, nothing is added.
 */
export function appendStatement( text: string, statement: string, file: string ): string {
	if ( namesFile( text, file ) ) {
		return text;
	}
	if ( ! withoutMark( text ).trim() ) {
		text += `<?php${ lineEndOf( text ) }`;
	}
	let end = text.length;
	for ( const { 0: token, index, groups } of text.matchAll( NOT_CODE ) ) {
		if ( groups!.html !== undefined && ! /<\?(php|=)?$/i.test( token ) ) {
			if ( ! /^\?>\s*$/.test( token ) ) {
				throw new UnsafeEdit(
					'it ends outside PHP, and the lines belong after a <?php tag'
				);
			}
			end = index;
		}
	}
	const { certain } = findEnds( text );
	if ( certain !== undefined ) {
		throw new UnsafeEdit(
			`it stops at line ${ lineAt( text, certain ) }, and a line below that would not run`
		);
	}
	const code = codeOf( text );
	const endsEarly = /\bnamespace\b[\w\\\s]*\{|__halt_compiler/i.test( code );
	if ( endsEarly || /[^;}]$/.test( code.trim() ) ) {
		throw new UnsafeEdit( 'a line added at its end would not run' );
	}
	const gap = /[\r\n]$/.test( text.slice( 0, end ) ) ? '\n' : '\n\n';
	return insert( text, end, `${ gap }${ statement }\n`.replaceAll( '\n', lineEndOf( text ) ) );
}

/** A warning for a file that may return before the statement that loads `loaded`. */
export function warnOfReturn( name: string, text: string, loaded: string ): string[] {
	const { possible } = findEnds( text );
	return possible === undefined || namesFile( text.slice( 0, possible ), loaded )
		? []
		: [
				`${ name } may return at line ${ lineAt( text, possible ) }, before it loads ${ loaded }. If it does on your site, move the lines that load it above that.`,
			];
}
