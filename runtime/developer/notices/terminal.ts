/** Sends the page's report of a save to the terminal of the dev server that announced the save. */
import { thePage } from '../../shared/page';
import type { Report } from '../../shared/protocol';

export type Send = ( report: Report ) => void;

declare module '../../shared/page' {
	interface Page {
		terminal: { send?: Send };
	}
}

const terminal = (): { send?: Send } => ( thePage().terminal ??= {} );

/** A connection calls this when it hears of a save. Reports go to the last one that did. */
export function reportTo( send: Send | undefined ): void {
	terminal().send = send;
}

/** A connection calls this as it opens, for what the page has to say before any save. */
export function offerTerminal( send: Send ): void {
	terminal().send ??= send;
}

/**
 * A page may be connected to several projects' dev servers. Code that waits while it handles a save
 * keeps this, and passes it to `reportTo` afterwards, since another project may have saved meanwhile.
 */
export const currentTerminal = (): Send | undefined => terminal().send;

export function tellTerminal( text: string, options?: Partial< Report > ): void {
	terminal().send?.( { text, isApplied: false, ...options } );
}
