// The browser's code imports this file too. A page on plain http has no `crypto.subtle`.

/** By this a page checks that the site serves a file's new version. The server decides nothing by it. */
export const checksumOf = ( bytes: Uint8Array ): number =>
	bytes.reduce( ( sum, byte ) => ( Math.imul( sum, 31 ) + byte ) | 0, bytes.length );
