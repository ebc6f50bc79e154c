import { UserError } from '../../shared/user-error';

/** A name in quotes, which is safe in a terminal and in a line comment. */
export const quoted = ( name: string ): string =>
	JSON.stringify( name ).replace( /[\p{Cc}\u2028\u2029]/gu, '?' );

export const listed = ( words: string[] ): string => new Intl.ListFormat( 'en-GB' ).format( words );

/** Stops the command before it writes anything. `reason` is one or two sentences on one line. */
export class Refusal extends UserError {
	constructor( readonly reason: string ) {
		// File names and git's messages could hold a line break or an escape sequence.
		super( `${ reason.replace( /\p{Cc}+/gu, ' ' ) } No file was changed.` );
	}
}

/** Reads code that may have nothing to do with the block, where a fault must not stop the command. */
export function attempt< T >( read: () => T ): T | undefined {
	try {
		return read();
	} catch ( error ) {
		if ( error instanceof Refusal ) {
			return undefined;
		}
		throw error;
	}
}
