import type { ChangeLog } from './change-log';

/** Faults on the server's side that keep saves from the site. The terminal and every page show them. */
export class Problems {
	private readonly texts = new Map< string, string >();

	constructor(
		private readonly log: ChangeLog,
		private readonly warn: ( line: string ) => void
	) {}

	/**
	 * @param subject    A later report or `clear` with the same subject takes this one's place.
	 * @param breaksSite What the site renders is wrong until then, so pages should not fetch it.
	 */
	report( subject: string, text: string, { breaksSite = false } = {} ): void {
		if ( this.texts.get( subject ) !== text ) {
			this.texts.set( subject, text );
			this.warn( `[block-refresh] ${ text }` );
			this.log.tell( { type: 'problem', file: subject, text, breaksSite } );
		}
	}

	/** @param text What to print if there was such a problem. */
	clear( subject: string, text?: string ): void {
		if ( this.texts.delete( subject ) ) {
			if ( text ) {
				this.warn( `[block-refresh] ${ text }` );
			}
			this.log.tell( { type: 'problem', file: subject } );
		}
	}
}
