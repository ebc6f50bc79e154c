import type { Report } from '../../runtime/shared/protocol';

/** Pages, and the styles and scripts of one page, report at about the same time. */
const GATHER_MS = 300;
const SILENCE_MS = 3000;
const MAX_LENGTH = 400;
const MAX_PARTS = 4;

/** Control characters could move the cursor or forge a line, and those for direction reorder it. */
const printable = ( text: string ) =>
	text
		.replace( /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ' )
		.trim()
		.slice( 0, MAX_LENGTH );

/** Prints one line in the terminal for each save, from what the open pages report. */
export class SaveLines {
	private savedAt = performance.now();
	/** By text: the milliseconds from the save to the screen, for what was applied. */
	private gathered = new Map< string, number | undefined >();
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
				'No page is connected. Open or reload one that loads a script of this project.'
			);
		} else if ( hasPages && ! this.heard.size ) {
			this.hasSaidNoPage = false;
			const sayNothingChanged = () => this.say( 'No open page has reported a change.' );
			this.silenceTimer = setTimeout( sayNothingChanged, SILENCE_MS ).unref();
		}
	}

	/** @param report What a page sent, which may be anything. */
	hear( report: unknown ): void {
		const { text, isApplied } = ( report ?? {} ) as Partial< Report >;
		const part = typeof text === 'string' && printable( text ).replace( /\.$/, '' );
		if ( part && ! this.heard.has( part ) ) {
			clearTimeout( this.silenceTimer );
			this.heard.add( part );
			this.gathered.set( part, isApplied ? performance.now() - this.savedAt : undefined );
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
	}

	private say( text: string ): void {
		this.print( `[block-refresh] ${ text }` );
	}
}
