import type { Report } from '../../runtime/shared/protocol';

/** Pages, and the styles and scripts of one page, report at about the same time. */
const GATHER_MS = 300;
const SILENCE_MS = 3000;
const MAX_LENGTH = 400;
const MAX_PARTS = 4;
const MAX_DETAILS = 8;

/** Control characters could move the cursor or forge a line, and those for direction reorder it. */
const printable = ( text: string ) =>
	text
		.replace( /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ' )
		.trim()
		.slice( 0, MAX_LENGTH );

/** The details are indented, so none can pass for a line of the dev server's. */
const withDetails = ( text: string, details: unknown[] ) =>
	[ text, ...details.slice( 0, MAX_DETAILS ) ]
		.filter( ( line ) => typeof line === 'string' )
		.map( printable )
		.join( '\n  ' );

/**
 * Prints one line in the terminal for each save, from what the open pages report. A report that has
 * details follows that line.
 */
export class SaveLines {
	private savedAt = performance.now();
	/** By text: the milliseconds from the save to the screen, for what was applied. */
	private gathered = new Map< string, number | undefined >();
	private detailed: string[] = [];
	private heard = new Set< string >();
	private gatherTimer?: NodeJS.Timeout;
	private silenceTimer?: NodeJS.Timeout;
	private hasSaidNoPage = false;

	constructor(
		private readonly print: ( line: string ) => void,
		private readonly countPages: () => number
	) {}

	/** A file has changed, and the work on it begins. */
	noteSave(): void {
		this.flush();
		clearTimeout( this.silenceTimer );
		this.savedAt = performance.now();
		this.heard.clear();
	}

	/** The pages have been told of the save. */
	expectReports(): void {
		clearTimeout( this.silenceTimer );
		const hasPages = this.countPages() > 0;
		if ( ! hasPages && ! this.hasSaidNoPage && ! this.heard.size ) {
			this.hasSaidNoPage = true;
			this.say(
				'No page is connected. Open or reload a page of the site that uses this project.'
			);
		} else if ( hasPages && ! this.heard.size ) {
			this.hasSaidNoPage = false;
			const sayNothingChanged = () => this.say( 'No open page has reported a change.' );
			this.silenceTimer = setTimeout( sayNothingChanged, SILENCE_MS ).unref();
		}
	}

	/** @param report What a page sent, which may be anything. */
	hear( report: unknown ): void {
		const { text, isApplied, details } = ( report ?? {} ) as Partial< Report >;
		const hasDetails = Array.isArray( details );
		const part =
			typeof text === 'string' &&
			( hasDetails ? withDetails( text, details ) : printable( text ).replace( /\.$/, '' ) );
		if ( part && ! this.heard.has( part ) ) {
			clearTimeout( this.silenceTimer );
			this.heard.add( part );
			if ( hasDetails ) {
				this.detailed.push( part );
			} else {
				this.gathered.set( part, isApplied ? performance.now() - this.savedAt : undefined );
			}
			this.gatherTimer ??= setTimeout( () => this.flush(), GATHER_MS ).unref();
		}
	}

	private flush(): void {
		clearTimeout( this.gatherTimer );
		this.gatherTimer = undefined;
		const reports = [ ...this.gathered ];
		this.gathered.clear();

		const applied = reports.filter( ( [ , time ] ) => time !== undefined );
		const others = reports.filter( ( [ , time ] ) => time === undefined );
		const list = ( some: typeof reports, separator: string ) =>
			some
				.slice( 0, MAX_PARTS )
				.map( ( [ text ] ) => text )
				.join( separator ) +
			( some.length > MAX_PARTS ? ` and ${ some.length - MAX_PARTS } more` : '' );
		const time = Math.round( applied.at( -1 )?.[ 1 ] ?? 0 );
		const sentences = [
			applied.length > 0 && `${ list( applied, '; ' ) } in ${ time } ms.`,
			others.length > 0 && `${ list( others, '. ' ) }.`,
		];
		if ( reports.length ) {
			this.say( sentences.filter( Boolean ).join( ' ' ) );
		}
		this.detailed.splice( 0 ).forEach( ( lines ) => this.say( lines ) );
	}

	private say( text: string ): void {
		this.print( `[block-refresh] ${ text }` );
	}
}
