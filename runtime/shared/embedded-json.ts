/** Reads the JSON that PHP has printed into a script, without running the script. */

const STRING_OR_BRACKET = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]/g;

/** The object or array that starts at `start`, as text. */
function jsonAt( code: string, start: number ): string | undefined {
	if ( ! /[[{]/.test( code[ start ] ?? '' ) ) {
		return undefined;
	}
	let depth = 0;
	for ( const { 0: token, index } of code.slice( start ).matchAll( STRING_OR_BRACKET ) ) {
		depth += token === '[' || token === '{' ? 1 : token.length === 1 ? -1 : 0;
		if ( depth === 0 ) {
			return code.slice( start, start + index + 1 );
		}
	}
	return undefined;
}

export interface Embedded {
	value: unknown;
	/** What the pattern's groups captured. */
	groups: string[];
	/** The match and the JSON, as they stand in the code. */
	text: string;
}

/** Each JSON object or array that directly follows a match of `prefix`, a global pattern. */
export function findEmbedded( code: string, prefix: RegExp ): Embedded[] {
	return [ ...code.matchAll( prefix ) ].flatMap( ( match ) => {
		const [ matched, ...groups ] = match;
		const json = jsonAt( code, match.index + matched.length );
		try {
			return json ? { value: JSON.parse( json ), groups, text: matched + json } : [];
		} catch {
			// It is not JSON, so it is a plugin's own call of the same function.
			return [];
		}
	} );
}
