// The browser's code imports this file too.

/** A comment that opens or closes a block. Its groups are the closing slash, the name, the JSON and the void slash. */
export const BLOCK_COMMENT =
	/<!--\s+(\/)?wp:((?:[a-z][\w-]*\/)?[a-z][\w-]*)\s+(?:(\{[^]*?\})\s+)?(\/)?-->/g;

/** Whether some text has the comment of one of these blocks. */
export const mentionsBlock = ( text: string, names: string[] ): boolean =>
	[ ...text.matchAll( /<!--\s+wp:([\w/-]+)/g ) ].some( ( [ , name ] ) => names.includes( name ) );
