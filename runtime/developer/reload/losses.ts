/**
 * While saving in the editor would drop something, only the developer may save. This knows of those
 * losses, and holds WordPress's autosave. A reload waits for them too.
 */
import { thePage } from '../../shared/page';
import type { Reading } from '../../content/verdict';
import type { Block, RawBlock } from '../../platform/wordpress';
import { lockAutosaving, refuseUnaskedSaves } from '../../platform/wordpress/autosave';

export interface Loss {
	/** What would be dropped, such as `rating 4 from acme/quote`. */
	text: string;
	/** The types of the blocks that would drop it. */
	names: string[];
}

/** What only the code that follows the open blocks knows. A page with no block script lacks it. */
interface OpenBlocks {
	/** Whether any of the blocks has been edited since it was stored. */
	areEdited( blocks: Block[] ): boolean;
	/** Markup in which the blocks of these types keep all that they were stored or edited with. */
	keepAll( blocks: Block[], names: string[] ): string;
	/** What the block holds according to each version of its code that this page has run. */
	readInEachFormat( raw: RawBlock ): Reading[];
}

interface Shared {
	losses: Map< string, Loss >;
	checks: Set< () => void >;
	openBlocks?: OpenBlocks;
}

declare module '../../shared/page' {
	interface Page {
		losses: Shared;
	}
}

const shared = (): Shared => ( thePage().losses ??= { losses: new Map(), checks: new Set() } );

export const openBlocks = () => shared().openBlocks;
export const provideOpenBlocks = ( it: OpenBlocks ): void => void ( shared().openBlocks = it );

/** @param finder Who has found the loss, or found that there is none. */
export function setLoss( finder: string, loss: Loss | undefined ): void {
	const { losses } = shared();
	if ( losses.has( finder ) !== !! loss ) {
		lockAutosaving( `wp-block-refresh/${ finder }`, !! loss );
	}
	if ( loss ) {
		losses.set( finder, loss );
	} else {
		losses.delete( finder );
	}
}

/** @param check Calls `setLoss`. It runs at the last moment before an autosave or a reload. */
export function checkBeforeSaving( check: () => void ): void {
	const { checks } = shared();
	if ( ! checks.size ) {
		refuseUnaskedSaves( () => {
			const loss = findLoss();
			return loss && `Nothing was saved, since that would drop ${ loss }.`;
		} );
	}
	checks.add( check );
}

export function findLoss(): string | undefined {
	shared().checks.forEach( ( check ) => check() );
	return [ ...shared().losses.values() ][ 0 ]?.text;
}

export const namesWithLosses = (): string[] =>
	[ ...shared().losses.values() ].flatMap( ( { names } ) => names );
