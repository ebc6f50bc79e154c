// Reads what a page says of a save, and words it for the terminal. A page may send anything.
import type { Answer, Outcome, PageStatus } from '../../runtime/shared/protocol';

/** The worst first. */
const STATUSES: PageStatus[] = [ 'failed', 'waiting', 'reloading', 'applied', 'unchanged' ];
const MAX_LENGTH = 400;
const MAX_OUTCOMES = 24;
const MAX_DETAILS = 8;

/** Control characters could move the cursor or forge a line, and those for direction reorder it. */
export const printable = ( text: string ): string =>
	text
		.replace( /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ' )
		.trim()
		.slice( 0, MAX_LENGTH );

function rankOf( { status }: { status?: string } ): number {
	const rank = STATUSES.indexOf( status as PageStatus );
	return rank < 0 ? STATUSES.length : rank;
}

const worstFirst = < Item extends { status?: string } >( items: Item[] ) =>
	[ ...items ].sort( ( a, b ) => rankOf( a ) - rankOf( b ) );

export const worstOf = < Item extends { status?: string } >( items: Item[] ): Item | undefined =>
	worstFirst( items )[ 0 ];

const listIn = ( value: unknown ): unknown[] => ( Array.isArray( value ) ? value : [] );

function readOutcome( sent: unknown ): Outcome[] {
	const { status, text, details } = Object( sent );
	if ( typeof text !== 'string' ) {
		return [];
	}
	const lines = listIn( details ).filter( ( line ) => typeof line === 'string' );
	return [
		{
			status: STATUSES.find( ( it ) => it === status ),
			text: printable( text ),
			details: details && lines.slice( 0, MAX_DETAILS ).map( printable ),
		},
	];
}

export function readAnswer( sent: unknown ): Answer {
	const { save, outcomes, isFinal } = Object( sent );
	const all = listIn( outcomes ).flatMap( readOutcome );
	const distinct = new Map( all.map( ( it ) => [ it.text, it ] ) ).values();
	return {
		save,
		outcomes: worstFirst( [ ...distinct ] ).slice( 0, MAX_OUTCOMES ),
		isFinal: isFinal === true,
	};
}

/** The details are indented, so none can pass for a line of the dev server's. */
export function asLine(
	{ text, details }: Outcome,
	{ files, time }: { files?: string; time?: number } = {}
): string {
	if ( details ) {
		return [ text, ...details ].join( '\n  ' );
	}
	const where = files ? ` (${ files })` : '';
	const when = time === undefined ? '' : ` in ${ Math.round( time ) } ms`;
	return `${ text.replace( /\.$/, '' ) }${ where }${ when }.`;
}
