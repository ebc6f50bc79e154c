/** Gets what the page did about a save to the terminal of the dev server that announced it. */
import { onePerPage } from '../shared/one-per-page';
import type { Report } from '../shared/protocol';

type Send = ( report: Report ) => void;

const terminal = () => onePerPage( 'terminal', (): { send?: Send } => ( {} ) );

/** A connection calls this when it hears of a save. Reports go to the last one that did. */
export function reportTo( send: Send ): void {
	terminal().send = send;
}

export function tellTerminal( text: string, options?: Partial< Report > ): void {
	terminal().send?.( { text, isApplied: false, ...options } );
}
