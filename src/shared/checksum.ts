// The browser's code imports this file too. A page on plain http has no `crypto.subtle`.

/** Tells two versions of a file apart. It is no defence against anyone. */
export const checksumOf = ( bytes: Uint8Array ): number =>
	bytes.reduce( ( sum, byte ) => ( Math.imul( sum, 31 ) + byte ) | 0, bytes.length );
