/**
 * What `parseArgs` has refused, with no full stop. Node goes on to explain how to pass a value with a
 * dash, which no block or ref starts with.
 */
export const argumentFault = ( error: unknown ): string =>
	( error as Error ).message.split( /\.\s/ )[ 0 ];
