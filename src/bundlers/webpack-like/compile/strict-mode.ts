// Fast Refresh puts code of its own in front of each module, after which a 'use strict' no longer counts.

const GAP = /(?:\s|(?:\/\/|#!).*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*/.source;
const DIRECTIVE = /(?:'[^'\n]*'|"[^"\n]*");?/.source;
const STRICT = new RegExp( `^(${ GAP })(?:${ DIRECTIVE }${ GAP })*['"]use strict['"]` );

/** Where the directives of a file start, if one of them is 'use strict'. */
export const findStrictDirectives = ( source: string ): number | undefined =>
	STRICT.exec( source )?.[ 1 ].length;
