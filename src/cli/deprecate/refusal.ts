import { UserError } from '../../shared/user-error';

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
