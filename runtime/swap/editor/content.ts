/** Keeps the blocks in the editor, and in the records that it would save, in step with the code. */
import {
	nameValues,
	reportDroppedValues,
	reportMendedBlocks,
	reportUnfollowedBlocks,
	reportUnmatchedBlocks,
} from '../../developer/notices/content';
import { forgetIncomingComponents, watchComponents } from '../../platform/react/component-versions';
import { runRefreshPass } from '../../platform/react/fast-refresh';
import { checkBeforeSaving, provideOpenBlocks, setLoss } from '../../developer/reload/losses';
import type { Save } from '../../shared/save';
import { wp, type Block } from '../../platform/wordpress';
import { entityRecords } from '../../platform/wordpress/internals';
import {
	changeOpenBlocks,
	hasUnknownBlockEditor,
	isBlockEditorPaused,
	notifyBlockEditor,
	openAttributesRevision,
	openBlocksRevision,
	readOpenBlocks,
} from '../../platform/wordpress/open-blocks';
import { readRecordBlocks, readStoredMarkup } from '../../platform/wordpress/record-content';
import {
	adoptFormat,
	currentFormat,
	holdFormat,
	nextFormat,
	type BlockFormat,
} from './block-format';
import { holdCaret } from './caret';
import { convertBlocks, tryFormat } from './instances';
import { areEdited, keepAll, readInEachFormat } from './kept-markup';
import { noteNewBlocks, noteStoredMarkup } from './origins';
import { listDroppedValues, listValidityChanges } from './review';
import { forgetMarkup, keepSerializing, takeOverSerializing } from './saved-markup';

// Milliseconds without typing, after which the notice about dropped values is brought up to date.
const REVIEW_DELAY = 400;

const watchedStores = new Set< string >();
/** What has been looked at since the last change of format. */
let seen = { blocks: undefined as unknown, records: undefined as unknown, lists: new WeakSet() };
let reviewedAttributes: unknown;
let storedMarkup = new Map< string, string >();
let isFollowing = false;
let renewMarkup: ( () => void ) | undefined;
let reviewTimer: number | undefined;

const allBlocks = () => [ ...readOpenBlocks(), ...readRecordBlocks() ].flat();

function review( files: string[] = [], save?: Save ): void {
	clearTimeout( reviewTimer );
	reviewedAttributes = openAttributesRevision();
	try {
		const dropped = listDroppedValues( allBlocks(), currentFormat() );
		const names = dropped.map( ( { blockName } ) => blockName );
		setLoss( 'update', names.length ? { text: nameValues( dropped ), names } : undefined );
		reportDroppedValues( dropped, files, save );
	} catch ( error ) {
		giveUpFollowing( error, save );
	}
}

/** What saving would store is then unknown. */
function giveUpFollowing( error: unknown, save?: Save ): void {
	setLoss( 'update', { text: 'whatever could not be parsed again', names: [] } );
	reportUnfollowedBlocks( error, save );
}

function reviewIfIdle(): void {
	if ( ! isBlockEditorPaused() ) {
		review();
	}
}

function reviewSoon(): void {
	if ( currentFormat().changedIn.size ) {
		clearTimeout( reviewTimer );
		reviewedAttributes = openAttributesRevision();
		reviewTimer = setTimeout( reviewIfIdle, REVIEW_DELAY );
	}
}

function bringUpToDate( blocks: Block[] ): void {
	noteNewBlocks( blocks );
	if ( currentFormat().changedIn.size ) {
		convertBlocks( blocks, currentFormat() );
		// A `migrate` may have added inner blocks.
		noteNewBlocks( blocks );
	}
}

/**
 * A new `edit` may have thrown because it got the old attributes. A Fast Refresh pass remounts it.
 * The editor renders blocks that are not selected when the browser is idle, so this waits for that.
 */
function retryCrashedBlocks(): void {
	const whenIdle = window.requestIdleCallback ?? setTimeout;
	whenIdle( () => whenIdle( () => isBlockEditorPaused() || runRefreshPass() ) );
}

function followRecords(): void {
	// These lists change in place. If a record got a new one, the editor would reset its blocks, and
	// those of a template part or a widget area would get new client ids.
	for ( const blocks of readRecordBlocks().filter( ( it ) => ! seen.lists.has( it ) ) ) {
		seen.lists.add( blocks );
		bringUpToDate( blocks );
	}
	takeOverSerializing();
	const renew = renewMarkup;
	renewMarkup = undefined;
	renew?.();

	const previous = storedMarkup;
	storedMarkup = readStoredMarkup();
	const saved = [ ...storedMarkup ]
		.filter( ( [ id, markup ] ) => previous.get( id ) !== markup && previous.has( id ) )
		.map( ( [ , markup ] ) => markup );
	if ( saved.length ) {
		changeOpenBlocks( ( blocks ) => noteStoredMarkup( blocks, saved ) );
		readRecordBlocks().forEach( ( blocks ) => noteStoredMarkup( blocks, saved ) );
		reviewSoon();
	}
}

/** Blocks in an earlier format keep arriving: from Undo, and from the editor's caches. */
function follow(): void {
	if ( isFollowing || ! wp().blocks ) {
		return;
	}
	if ( isBlockEditorPaused() ) {
		// This is called again when the pause ends.
		notifyBlockEditor();
		return;
	}
	isFollowing = true;
	try {
		while ( seen.blocks !== openBlocksRevision() || seen.records !== entityRecords() ) {
			if ( seen.blocks !== openBlocksRevision() ) {
				seen.blocks = openBlocksRevision();
				if ( changeOpenBlocks( bringUpToDate ) ) {
					retryCrashedBlocks();
				}
			} else {
				seen.records = entityRecords();
				followRecords();
			}
		}
		if ( reviewedAttributes !== openAttributesRevision() ) {
			reviewSoon();
		}
	} catch ( error ) {
		giveUpFollowing( error );
	} finally {
		isFollowing = false;
	}
}

function watchStores(): void {
	for ( const store of [ 'core/block-editor', 'core' ] as const ) {
		if ( ! watchedStores.has( store ) && wp().data?.select( store ) ) {
			watchedStores.add( store );
			wp().data!.subscribe( follow, store );
			follow();
		}
	}
}

/** Starts to note where blocks come from, which has to happen before the user edits them. */
export function prepareToFollowContent(): void {
	provideOpenBlocks( { areEdited, keepAll, readInEachFormat } );
	watchStores();
	// The editor's scripts may come after ours.
	window.addEventListener( 'DOMContentLoaded', watchStores, { capture: true } );
}

/** What one update does to the open blocks. */
export class ContentUpdate {
	/** The block types that may parse or save differently, once the update has ended. */
	changedNames: string[] = [];

	private before: BlockFormat;
	private after?: BlockFormat;
	private restoreCaret = holdCaret();
	/** This timer fires only if the update has to wait, during which the user could press Save. */
	private timer = setTimeout( keepSerializing );

	constructor() {
		watchStores();
		watchComponents();
		this.before = holdFormat();
	}

	/** @throws What the incoming modules throw when they parse or save the open blocks. */
	tryOut(): void {
		this.after = nextFormat( { takesComponents: true } );
		if ( this.after.changedIn.size ) {
			this.noteArrivals();
			tryFormat( allBlocks(), this.after );
		}
	}

	/**
	 * Makes the code as it now stands count. The blocks follow when the stores resume.
	 *
	 * @param keepsModules Whether the update has brought modules, and is committed.
	 */
	end( keepsModules: boolean ): void {
		clearTimeout( this.timer );
		const after =
			( keepsModules && this.after ) || nextFormat( { takesComponents: keepsModules } );
		try {
			this.noteArrivals();
		} finally {
			this.changedNames = adoptFormat( after );
		}
		if ( keepsModules ) {
			forgetIncomingComponents();
		}
		this.restoreCaret();
		if ( ! this.changedNames.length ) {
			return;
		}
		if ( hasUnknownBlockEditor() ) {
			throw new Error(
				'this version of the block editor keeps its blocks in an unknown way'
			);
		}
		checkBeforeSaving( reviewIfIdle );
		renewMarkup = forgetMarkup( this.before );
		seen = { blocks: undefined, records: undefined, lists: new WeakSet() };
		notifyBlockEditor();
	}

	/** Call this once the stores have resumed. */
	report( files: string[], save: Save ): void {
		if ( ! this.changedNames.length || isBlockEditorPaused() || ! readOpenBlocks().length ) {
			return;
		}
		const blocks = readOpenBlocks().flat();
		for ( const change of listValidityChanges( blocks, this.before, currentFormat() ) ) {
			if ( change.mended ) {
				reportMendedBlocks( change.name, change.mended, save );
			}
			if ( change.unmatched ) {
				reportUnmatchedBlocks( change.name, change.unmatched, save );
			}
		}
		review( files, save );
	}

	/** Blocks that came while the stores were paused are in the outgoing format. */
	private noteArrivals(): void {
		if (
			wp().blocks &&
			( seen.blocks !== openBlocksRevision() || seen.records !== entityRecords() )
		) {
			changeOpenBlocks( noteNewBlocks );
			readRecordBlocks().forEach( noteNewBlocks );
		}
	}
}
