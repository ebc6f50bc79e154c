/**
 * Tells noise from change in what the server prints. Noise is what differs between two loads of the
 * same code, such as a time or a random id. No value counts as noise because of how it looks.
 */
import { align, fillGaps, type Pair } from './align';

/** Two loads have to be this far apart for a time in seconds to differ. */
export const CLOCK_TICK_MS = 1100;

/** A UUID, a date with its time and a decimal number are one token each, as they vary as a whole. */
const TOKEN =
	/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\d{4}-\d\d-\d\d[T ][\d:.]+|\d+(?:[:.]\d+)+|\w+|\W+/g;

/** Words, and the runs of other characters between them. Joined, they give the text back. */
export const tokenize = ( text: string ): string[] => text.match( TOKEN ) ?? [];

/** Pairs up the tokens that are equal, and those that stand in each other's place. */
export const alignTokens = ( a: string[], b: string[] ): Pair[] =>
	fillGaps( a, b, align( a, b ), ( gapA, gapB ) =>
		gapA.length === gapB.length ? gapA.map( ( _, index ) => [ index, index ] ) : []
	);

/** The indexes of the tokens in whose place `twin` has another one. */
export const findNoise = ( tokens: string[], twin: string[] ): Set< number > =>
	new Set(
		alignTokens( tokens, twin ).flatMap( ( [ i, j ] ) =>
			tokens[ i ] === twin[ j ] ? [] : i
		)
	);

/** A value like this names something, so wherever it occurs it means the same thing. */
const isId = ( token: string ) => token.length >= 8 && /[a-z]/i.test( token );

/**
 * Gives the noisy tokens the values that they have in another load. An id is renamed everywhere,
 * so that new markup which refers to it finds the element that the page already has.
 *
 * @param slots Each pairs a noisy token with its place in `source`.
 */
export function adoptNoise( tokens: string[], source: string[], slots: Pair[] ): string[] {
	const newNames = new Map< string, string >();
	const taken = new Set< string >();
	for ( const [ i, j ] of slots ) {
		if ( isId( tokens[ i ] ) && ! newNames.has( tokens[ i ] ) && ! taken.has( source[ j ] ) ) {
			newNames.set( tokens[ i ], source[ j ] );
			taken.add( source[ j ] );
		}
	}
	const adopted = tokens.map( ( token ) => newNames.get( token ) ?? token );
	for ( const [ i, j ] of slots ) {
		if ( ! isId( tokens[ i ] ) ) {
			adopted[ i ] = source[ j ];
		}
	}
	return adopted;
}

/** Whether two texts have the same tokens in the same places, apart from their values. */
export const mayDifferByNoise = ( before: string, after: string ): boolean =>
	before !== after && tokenize( before ).length === tokenize( after ).length;

/** @param twin A second load of the code that printed `after`. */
export function differsBeyondNoise( before: string, after: string, twin = after ): boolean {
	if ( ! mayDifferByNoise( before, after ) ) {
		return before !== after;
	}
	const [ old, tokens ] = [ tokenize( before ), tokenize( after ) ];
	const noise = findNoise( tokens, tokenize( twin ) );
	return tokens.some( ( token, index ) => token !== old[ index ] && ! noise.has( index ) );
}
