/** The way to the terminals for what none of their saves has brought about. */
import { thePage } from '../../shared/page';
import type { Answer } from '../../shared/protocol';
import { createSave, type Save } from '../../shared/save';

declare module '../../shared/page' {
	interface Page {
		/** One for each dev server that the page is connected to. */
		terminals: Array< ( answer: Answer ) => void >;
	}
}

export const terminals = () => ( thePage().terminals ??= [] );

/**
 * A save that the page makes itself, of which every terminal hears. With the Babel or SWC plugin alone
 * each save is one of these, and only the console tells of it.
 */
export const ownSave = (): Save =>
	createSave( ( answer ) => terminals().forEach( ( send ) => send( answer ) ) );
