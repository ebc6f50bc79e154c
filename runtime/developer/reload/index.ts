/**
 * Reloads the page if no unsaved work would be lost and the site answers without an error, and
 * otherwise waits until that is so.
 */
import { STOPPED_AFTER_MS, watchLeaving } from '../../shared/leaving';
import { debug } from '../../shared/debug';
import { because, type Cause } from '../../../src/shared/causes';
import { hideNote, showNote } from '../notices/note';
import { inform, PREFIX, warn } from '../notices/report';
import { ownSave } from '../notices/terminal';
import { hasOtherVersion, thePage } from '../../shared/page';
import type { Outcome } from '../../shared/protocol';
import type { Reporter, Save, Step } from '../../shared/save';
import { whenParsed } from '../../shared/waiting';
import { link } from '../../platform/server-link';
import { ignoreEditorsObjection } from '../../platform/wordpress/internals';
import { fetchOwnPage, ownAddress } from '../../platform/wordpress/own-page';
import { bypassPageCache } from '../../platform/wordpress/page-cache';
import { findUnknownPart } from '../../platform/wordpress/reading-addresses';
import { findFrameMaker, findPreviewer } from '../../platform/wordpress/screen';
import { answersPost, findRepeatedAction, reloadWithoutPosting } from './repeats';
import { onSending } from './requests';
import { put, take } from './storage';
import { onTouchesSaved, watchTouches } from './touches';
import { forgetStoredEdits, restoreUnsavedEdits, storeUnsavedEdits } from './unsaved-edits';
import { findWorkAtRisk } from './unsaved-work';
import { whenBuildsAreOnSite } from './unwritten-builds';
import { restoreView, storeView } from './view';

const NOTE = 'reload';
/** A save may take several requests, and the page renders between them. */
const SETTLE_MS = 500;
/** A site that has answered with an error is asked again after each save, and after these pauses. */
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 10_000;

/** Resolves to what is wrong with the page that a reload would get, if anything is. */
async function findSiteError(): Promise< string | undefined > {
	// The parameters of the Customizer's preview look like those of an action.
	const address = ownAddress().replace( /(?<=[?&])customize_\w+=[^&]*&?/g, '' );
	try {
		if ( ! findUnknownPart( address ) ) {
			await fetchOwnPage( address );
		}
		return undefined;
	} catch ( error ) {
		return ( error as Error ).message;
	}
}

interface Reloader {
	/** @param reason A file and what it did, as a sentence without its full stop. */
	request( reason: string, save: Save ): void;
	offer( reason: string, save: Reporter ): void;
	withdraw( reason: string ): void;
	isPending( save?: Save ): boolean;
}

declare module '../../shared/page' {
	interface Page {
		reloader: Reloader;
	}
}

/** A failure here must not stop the reload: the user may have chosen it with "Reload now". */
function storeForNextPage(): void {
	for ( const store of [ storeUnsavedEdits, storeView ] ) {
		try {
			store();
		} catch ( error ) {
			console.error( `${ PREFIX } Could not keep the editor's state for the reload.`, error );
		}
	}
}

const outOfDate = ( reason: string ) => `This page is out of date: ${ reason }.`;

/**
 * Two versions that share nothing would each rebuild WordPress's lists from half of their history,
 * and each would delete the edits that the other stores for a reload. So this one then neither
 * updates nor reloads the page.
 *
 * @return Whether that is so. If it is, this has said so.
 */
function standsDown( save?: Reporter ): boolean {
	if ( ! hasOtherVersion() ) {
		return false;
	}
	const text =
		'This page has two versions of wp-block-refresh that cannot work together, so reload it yourself after a save. Install the same version in each plugin and theme, and build them again.';
	warn( text, save, 'failed' );
	showNote( 'versions', { text, isWarning: true } );
	return true;
}

function createReloader(): Reloader {
	/**
	 * The reason for the first reload that was requested. It stays set until the page has unloaded.
	 */
	let pending: string | undefined;
	/** The saves that only the reload will show, the newest first, and what they have been told of it. */
	let steps = new Map< Save, Step >();
	let told: Outcome | undefined;
	/** The reasons for which the page is out of date. The note gives the latest. */
	let offered: string[] = [];
	let isLeaving = false;
	/** The next `beforeunload` is that of our reload. */
	let expectsUnload = false;
	let hasBegunReload = false;
	/** The user has followed a link or submitted a form. A reload would cancel that navigation. */
	let isNavigating = false;
	/** The user has pressed the button, and so accepts the loss of unsaved work. */
	let isForced = false;
	/** The user has asked for a reload, and so accepts that it repeats what loading the page did. */
	let mayRepeat = false;
	let isAskingSite = false;
	let pause = FIRST_PAUSE_MS;
	let timer: number | undefined;

	/** Nothing more is expected until the user or the site does something, so this is final for now. */
	function tell( outcome: Outcome, some = [ ...steps.values() ] ): void {
		told = outcome;
		for ( const step of some ) {
			step.report( outcome );
			step.end();
		}
	}

	function join( save: Save ): void {
		const step = steps.get( save ) ?? save.begin();
		steps = new Map( [ [ save, step ], ...steps ] );
		if ( told ) {
			tell( told, [ step ] );
		}
	}

	function leave(): void {
		isLeaving = expectsUnload = hasBegunReload = true;
		const message = `Reloaded the page: ${ pending }.`;
		warn( message, { report: tell }, 'reloading' );
		put( 'reload', message );
		storeForNextPage();
		setTimeout( () => {
			isLeaving = isForced = false;
			wait( because( 'unfinished' ) );
		}, STOPPED_AFTER_MS );

		const previewer = findPreviewer();
		if ( previewer ) {
			previewer.refresh();
		} else {
			reloadWithoutPosting();
		}
	}

	function onPageHide(): void {
		if ( hasBegunReload && ( isLeaving || ! isNavigating ) ) {
			// The user may have gone on typing while the server was answering.
			storeForNextPage();
		} else if ( ! hasOtherVersion() ) {
			// The user is leaving by choice, perhaps after a reload that was stopped. The editor has
			// asked them whether to discard their edits, so those must not come back on their next visit.
			if ( hasBegunReload ) {
				[ 'reload', 'view' ].forEach( take );
			}
			forgetStoredEdits();
		}
	}

	/** The user has come back to a page that the browser kept, so their navigation is over. */
	function onPageShow( { persisted }: PageTransitionEvent ): void {
		if ( persisted ) {
			isNavigating = false;
			tryLater();
		}
	}

	/** It runs before the editor's listener, which would ask "Leave site?" for edits that come back. */
	function onBeforeUnload( event: Event ): void {
		if ( expectsUnload && isForced ) {
			event.stopImmediatePropagation();
		} else if ( expectsUnload ) {
			ignoreEditorsObjection( event );
		} else if ( event.isTrusted ) {
			isNavigating = true;
			setTimeout( () => {
				isNavigating = false;
				tryLater();
			}, STOPPED_AFTER_MS );
		}
		expectsUnload = false;
	}

	function wait( risk: Cause, siteError?: string ): void {
		const text =
			`Waiting to reload, because ${ risk }: ${ pending }. ${ siteError ?? '' }`.trim();
		if ( text !== told?.text ) {
			warn( text, { report: tell }, 'waiting' );
			// Whoever has read the error and still presses the button gets the reload.
			const run = () => {
				isForced = true;
				void ( siteError ? leave : tryToLeave )();
			};
			const action = { label: 'Reload now', run };
			showNote( NOTE, { text, action, isWarning: true, stays: true } );
		}
	}

	function findRisk(): Cause | undefined {
		if ( isForced ) {
			return undefined;
		}
		const action = ! mayRepeat && ! findPreviewer() && findRepeatedAction();
		if ( action ) {
			return because( 'wouldRepeat', action );
		}
		return isNavigating ? because( 'navigating' ) : findWorkAtRisk();
	}

	async function tryToLeave(): Promise< void > {
		if ( isLeaving || isAskingSite || ! pending ) {
			return;
		}
		const earlyRisk = findRisk();
		if ( earlyRisk ) {
			return wait( earlyRisk );
		}
		isAskingSite = true;
		bypassPageCache();
		await whenBuildsAreOnSite();
		await link().clearOpcache?.();
		const siteError = await findSiteError();
		isAskingSite = false;
		if ( siteError ) {
			isForced = false;
			wait( because( 'siteError' ), siteError );
			clearTimeout( timer );
			timer = setTimeout( tryToLeave, pause );
			pause = Math.min( pause * 1.5, LONGEST_PAUSE_MS );
			return;
		}
		// The user has gone on working while the site answered.
		const risk = findRisk();
		if ( risk ) {
			wait( risk );
		} else if ( ! isLeaving ) {
			leave();
		}
	}

	function tryLater(): void {
		clearTimeout( timer );
		timer = setTimeout( tryToLeave, SETTLE_MS );
	}

	function isPending( save?: Save ): boolean {
		if ( pending && save ) {
			join( save );
			// The save may have mended the site.
			tryLater();
		}
		return pending !== undefined || standsDown( save );
	}

	function request( reason: string, save: Save ): void {
		debug( 'reload', `${ pending ? 'also needed' : 'needed' }: ${ reason }` );
		if ( isPending( save ) ) {
			return;
		}
		pending = reason;
		join( save );
		hideNote( NOTE );
		void tryToLeave();
		// The check for unsaved work serialises the post, so it is repeated only after a request or
		// user input.
		onSending( ( _, hasWorked ) => void hasWorked.then( tryLater ) );
		onTouchesSaved( tryLater );
		for ( const type of [ 'click', 'keyup', 'input' ] ) {
			window.addEventListener( type, tryLater, { capture: true } );
		}
	}

	function showOffer(): void {
		const reason = offered.at( -1 );
		if ( reason ) {
			const run = () => {
				mayRepeat = true;
				request( reason, ownSave() );
			};
			const action = { label: 'Reload', run };
			showNote( NOTE, { text: outOfDate( reason ), action, isWarning: true } );
		} else {
			hideNote( NOTE );
		}
	}

	window.addEventListener( 'beforeunload', onBeforeUnload, { capture: true } );
	watchTouches();
	window.addEventListener( 'pagehide', onPageHide );
	window.addEventListener( 'pageshow', onPageShow );
	answersPost();
	resume();
	whenParsed( () => setTimeout( standsDown ) );

	return {
		request,
		offer( reason, save ) {
			if ( pending ) {
				save.report( told ?? { status: 'reloading', text: outOfDate( reason ) } );
			} else if ( ! standsDown( save ) ) {
				warn( outOfDate( reason ), save, 'failed' );
				offered = [ ...offered.filter( ( it ) => it !== reason ), reason ];
				showOffer();
			}
		},
		withdraw( reason ) {
			if ( ! pending ) {
				offered = offered.filter( ( it ) => it !== reason );
				showOffer();
			}
		},
		isPending,
	};
}

/** After a reload, says why it happened and restores the unsaved edits and the view. */
function resume(): void {
	const message = take< string >( 'reload' );
	if ( message ) {
		console.warn( `${ PREFIX } ${ message }` );
		whenParsed( () => inform( message ) );
	}
	restoreView( restoreUnsavedEdits() ).catch( console.error );
}

/**
 * Scripts in the canvas frame use the reloader of the editor around it, which loads the same
 * scripts.
 */
function reloader(): Reloader | undefined {
	const maker = findFrameMaker();
	return maker ? thePage( maker ).reloader : ( thePage().reloader ??= createReloader() );
}

/**
 * Call this as early as possible. It has to see all typing, and to add its `beforeunload` listener
 * before the editor does.
 */
export function prepareForReloads(): void {
	watchLeaving();
	reloader();
}

/** Reloads now if all unsaved work can be restored afterwards, and otherwise once it has been saved. */
export const reloadPage = ( file: string, cause: Cause, save: Save ): void =>
	reloader()?.request( `${ file } ${ cause }`, save );

/**
 * Says that a change could not be applied, and offers a button to reload. Later updates still
 * apply.
 */
export const reportOutOfDate = ( file: string, cause: Cause, save: Reporter ): void =>
	reloader()?.offer( `${ file } ${ cause }`, save );

/** Takes that back, once the change has been applied after all. */
export const withdrawOutOfDate = ( file: string, cause: Cause ): void =>
	reloader()?.withdraw( `${ file } ${ cause }` );

/**
 * Hosts call this before each hot update, and skip the update if it returns true. While a reload is
 * waiting no module may be swapped, because the update that needed the reload was not completed.
 *
 * @param save The save that is then turned down. Its status becomes that of the reload.
 */
export const turnsDownUpdates = ( save?: Save ): boolean => reloader()?.isPending( save ) ?? false;
