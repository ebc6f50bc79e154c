import { isUtf8 } from 'node:buffer';
import { AssetsError } from './error';

/** The text of a file saved as UTF-8 or UTF-16, without its byte-order mark. */
export function decode( bytes: Buffer, name: string ): string {
	const startsWith = ( ...mark: number[] ) => mark.every( ( byte, i ) => bytes[ i ] === byte );

	if ( startsWith( 0, 0 ) || ( bytes[ 2 ] === 0 && bytes[ 3 ] === 0 ) ) {
		throw new AssetsError(
			`${ name }:1:1: The file is UTF-32, or not text. Save it as UTF-8.`
		);
	}
	// These files open with an ASCII character, so a zero byte gives away UTF-16 that has no mark.
	if ( startsWith( 0xff, 0xfe ) || bytes[ 1 ] === 0 ) {
		return new TextDecoder( 'utf-16le' ).decode( bytes );
	}
	if ( startsWith( 0xfe, 0xff ) || bytes[ 0 ] === 0 ) {
		return new TextDecoder( 'utf-16le' ).decode(
			Buffer.from( bytes.subarray( 0, bytes.length & ~1 ) ).swap16()
		);
	}

	const text = new TextDecoder().decode( bytes );
	if ( ! isUtf8( bytes ) ) {
		throw new AssetsError(
			`${ name }:${ placeOf( text, text.indexOf( '\uFFFD' ) ) }: ` +
				'This character is in a legacy encoding. Save the file as UTF-8.'
		);
	}
	return text;
}

/** `line:column`, counted from 1. */
export function placeOf( text: string, offset: number ): string {
	const lines = text.slice( 0, offset ).split( /\r\n?|\n/ );
	return `${ lines.length }:${ lines[ lines.length - 1 ].length + 1 }`;
}
