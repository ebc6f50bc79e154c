// Where the bytes of a user's file become text. It is UTF-8 or it is refused, since a guess would
// garble it in silence.
import fs from 'node:fs';
import { relativePath } from './paths';
import { UserError } from './user-error';

/** Its message names the file, the place and the fix. */
export class EncodingError extends UserError {}

/** `line:column`, counted from 1. */
export function placeOf( text: string, offset: number ): string {
	const lines = text.slice( 0, offset ).split( /\r\n?|\n/ );
	return `${ lines.length }:${ lines[ lines.length - 1 ].length + 1 }`;
}

const NOT_TEXT = 'This is not UTF-8, but perhaps UTF-16 or Latin-1. Save the file as UTF-8.';

function notText( bytes: Buffer, name: string ): EncodingError {
	const garbled = bytes.toString();
	const place = placeOf( garbled, garbled.search( /[\0\uFFFD]/ ) );
	return new EncodingError( `${ name }:${ place }: ${ NOT_TEXT }` );
}

/** The text without its byte-order mark. `name` is for the message. */
export function decode( bytes: Buffer, name: string, encoding = 'utf-8' ): string {
	let text;
	try {
		text = new TextDecoder( encoding, { fatal: true } ).decode( bytes );
	} catch {
		throw notText( bytes, name );
	}
	// ASCII that is saved as UTF-16 is valid UTF-8 too, with a zero beside each letter.
	if ( text.includes( '\0' ) ) {
		throw notText( bytes, name );
	}
	return text;
}

export const readText = ( file: string, name = relativePath( process.cwd(), file ) ): string =>
	decode( fs.readFileSync( file ), name );

/** For a file that may be too large to hold. Past its first letters, a zero is a stray control character. */
export async function* readTextInChunks( file: string ): AsyncIterable< string > {
	const decoder = new TextDecoder( 'utf-8', { fatal: true } );
	let isFirst = true;
	for await ( const bytes of fs.createReadStream( file ) as AsyncIterable< Buffer > ) {
		if ( isFirst && bytes.subarray( 0, 4 ).includes( 0 ) ) {
			throw notText( bytes, file );
		}
		isFirst = false;
		let text;
		try {
			text = decoder.decode( bytes, { stream: true } );
		} catch {
			throw new EncodingError( `${ file }: ${ NOT_TEXT }` );
		}
		yield text;
	}
}

/** PHP and WordPress's file headers have no encoding: each byte is one character, and is written back as it was. */
export function asPhpReads( bytes: Buffer, name: string ): string {
	if ( bytes.includes( 0 ) ) {
		throw notText( bytes, name );
	}
	return bytes.toString( 'latin1' );
}

/** For text that `decode` did not make: a bundler's output, or what `asPhpReads` gives. */
export const withoutMark = ( text: string ): string => text.replace( /^(\uFEFF|\xEF\xBB\xBF)/, '' );

/** The bytes that `decode` left out. */
const markOf = ( bytes: Buffer, text: string ) =>
	bytes.subarray( 0, bytes.length - Buffer.byteLength( text ) );

/** Edits a file's text, and keeps its byte-order mark. */
export function rewrite( bytes: Buffer, name: string, edit: ( text: string ) => string ): Buffer {
	const text = decode( bytes, name );
	return Buffer.concat( [ markOf( bytes, text ), Buffer.from( edit( text ) ) ] );
}

/** For JSON that WordPress reads, such as a `block.json`. */
export function decodeForPhp( bytes: Buffer, name: string ): string {
	const text = decode( bytes, name );
	if ( markOf( bytes, text ).length ) {
		throw new EncodingError(
			`${ name } starts with a byte order mark, which PHP cannot parse. Save it as UTF-8 without BOM.`
		);
	}
	return text;
}
