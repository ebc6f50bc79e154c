import { distance } from 'fastest-levenshtein';

/** The choice that `word` is a likely misspelling of. */
export function nearest( word: string, choices: readonly string[] ): string | undefined {
	return choices
		.map( ( choice ) => ( {
			choice,
			edits: distance( word.toLowerCase(), choice.toLowerCase() ),
		} ) )
		.filter( ( { edits } ) => edits <= Math.max( 2, word.length / 3 ) )
		.sort( ( a, b ) => a.edits - b.edits )[ 0 ]?.choice;
}
