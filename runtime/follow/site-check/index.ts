/** Checks all that the site stores of a block: on load, and after an update that may change its markup. */
import { currentFormat, ownBlockNames, type BlockFormat } from '../../swap/editor/block-format';
import { onFormatChange } from '../../swap/editor/format-changes';
import { hasFaultsOnShow, namesOnShow, reportFindings } from '../../developer/notices/site-check';
import type { Finding } from '../../developer/notices/stored-blocks';
import { ownSave } from '../../developer/notices/terminal';
import type { Save, Step } from '../../shared/save';
import { isEqual } from '../../shared/values';
import { delay } from '../../shared/waiting';
import { onUpdateBegin } from '../../swap/update/update';
import { wp } from '../../platform/wordpress';
import { isEditor } from '../../platform/wordpress/screen';
import { isDynamic, onContentSaved } from '../../platform/wordpress/stored-content';
import { forgetAllBut, lastVisit, NAMES, noteVisit, recall, remember } from './baseline';
import { distrustCopy, noteSavedFiles, noteWriter, readSite } from './content';
import { findFileFaults } from './file-faults';
import { findInPosts, storeBaselines } from './findings';
import { AFTER_UPDATE_MS, pace } from './pace';

const FORMAT_KEYS = [ 'apiVersion', 'attributes', 'supports', 'save', 'deprecated' ];

/** The editor's own requests go first, and blocks that register late get time to. */
const AFTER_LOAD_MS = 3000;

let visit: ReturnType< typeof lastVisit >;
let hasChecked = false;
let hasUpdated = false;
/** As it was before the first update. It reads the blocks that have no baseline yet. */
let loaded: BlockFormat | undefined;
/** As the latest update has left it. */
let current: BlockFormat;
/** What the next check that finishes has to cover. */
const pendingNames = new Set< string >();
const pendingFiles = new Set< string >();
let hasPendingFile = false;
/** A save is not final until what it does to stored content is known. The latest is told. */
const pendingSaves: Array< { save: Save; step: Step } > = [];
let requests = 0;
let queue: Promise< void > | undefined;

/** The types whose blocks a change may have reached while no editor was open, or through a reload. */
async function namesToCheckOnLoad(): Promise< string[] > {
	return [ ...ownBlockNames(), ...( ( await recall< string[] >( NAMES ) ) ?? [] ) ];
}

async function check( isOvertaken: () => boolean ): Promise< void > {
	if ( isOvertaken() || ! hasBlocks() ) {
		return;
	}
	const isLoad = ! hasChecked;
	if ( isLoad ) {
		( await namesToCheckOnLoad() ).forEach( ( name ) => pendingNames.add( name ) );
	} else if ( ! pendingNames.size && ! hasPendingFile ) {
		return;
	}
	const names = pendingNames;
	const { posts, gaps } = await readSite( ! names.size );
	await pace();
	noteLoadedFormat();
	noteWriter( current );
	const keepsReported = visit === 'checked';
	const findings = await findInPosts( posts, {
		names,
		loaded: loaded!,
		current,
		keepsReported,
		isOvertaken,
	} );
	const faults = findings && ( await findFileFaults( posts, current ) );
	for ( const finding of findings ?? [] ) {
		if ( finding.missedByPhp.size && ! ( await isDynamic( finding.name ) ) ) {
			finding.missedByPhp.clear();
		}
	}
	if ( ! findings || isOvertaken() ) {
		return;
	}
	reportFindings( findings, faults!, {
		gaps,
		files: [ ...pendingFiles ],
		occasion: isLoad ? ( visit ? 'load' : 'first load' ) : 'change',
		save: pendingSaves.at( -1 )?.save ?? ownSave(),
		onDismiss: () => noteVisit( 'dismissed' ),
	} );
	pendingNames.clear();
	pendingFiles.clear();
	[ hasChecked, hasPendingFile ] = [ true, false ];
	if ( isLoad ) {
		noteVisit( 'checked' );
	}
	await keepForLaterLoads( findings, isOvertaken );
	if ( isLoad && findings.length && ! gaps.length ) {
		await forgetAllBut( new Set( posts.map( ( it ) => it.key ) ) );
	}
}

/** Besides the project's own types, a later load checks those that a change has left with a finding. */
async function keepForLaterLoads( findings: Finding[], isOvertaken: () => boolean ) {
	if ( findings.length ) {
		await remember( NAMES, [ ...new Set( [ ...ownBlockNames(), ...namesOnShow() ] ) ] );
	}
	await storeBaselines( isOvertaken );
}

function requestCheck( names: string[], files: string[] = [], save?: Save ): void {
	if ( save ) {
		pendingSaves.push( { save, step: save.begin() } );
	}
	names.forEach( ( name ) => pendingNames.add( name ) );
	if ( names.length ) {
		files.forEach( ( file ) => pendingFiles.add( file ) );
	}
	const request = ++requests;
	queue = Promise.all( [ queue, delay( AFTER_UPDATE_MS ) ] )
		.then( () => check( () => request !== requests ) )
		.catch( console.error )
		.then( () => {
			if ( request === requests ) {
				pendingSaves.splice( 0 ).forEach( ( { step } ) => step.end() );
			}
		} );
}

/**
 * Brings what the page says about stored content up to date, since that may have changed.
 *
 * @param route The REST route that was written to, unless a file was saved.
 */
function noteContentChange( route?: string, save?: Save ): void {
	distrustCopy( route );
	if ( loaded ) {
		noteWriter( current );
	}
	hasPendingFile ||= ! route || hasFaultsOnShow();
	// What has just been saved needs a baseline before a reload takes the code that wrote it.
	const names = [ ...namesOnShow(), ...( route ? ownBlockNames() : [] ) ];
	if ( names.length || hasPendingFile ) {
		requestCheck( names, [], save );
	}
}

/** Call this after a save of files that templates or patterns may come from. */
export function noteFileChange( files: string[], save: Save ): void {
	files.forEach( ( file ) => pendingFiles.add( file ) );
	noteSavedFiles( files );
	noteContentChange( undefined, save );
}

/** Until the editor has registered WordPress's blocks, it has parsed nothing. */
const hasBlocks = () => isEditor() && !! wp().blocks?.getUnregisteredTypeHandlerName();

function noteLoadedFormat(): void {
	if ( ! hasUpdated && hasBlocks() ) {
		loaded = current = currentFormat();
	}
}

/**
 * A filter of block types makes WordPress derive all of its own again, mostly as they were. A
 * project's block may differ although its type does not, through a component that `save` renders.
 */
function mayDiffer( name: string, before: BlockFormat, after: BlockFormat ): boolean {
	const [ a, b ] = [ before, after ].map( ( { types, filters } ) => [
		filters,
		FORMAT_KEYS.map( ( key ) => types[ name ]?.[ key ] ),
	] );
	return ! name.startsWith( 'core/' ) || ! isEqual( a, b );
}

function prepareEditor(): void {
	if ( ! isEditor() ) {
		return;
	}
	onContentSaved( noteContentChange );
	onUpdateBegin( () => {
		noteLoadedFormat();
		hasUpdated = !! loaded;
	} );
	visit = lastVisit();
	setTimeout( () => requests || requestCheck( [] ), AFTER_LOAD_MS );
	onFormatChange( ( { names, files, save } ) => {
		if ( loaded ) {
			const before = current;
			current = currentFormat();
			requestCheck(
				names.filter( ( name ) => mayDiffer( name, before, current ) ),
				files,
				save
			);
		}
	} );
}

export function prepareToCheckSite(): void {
	if ( document.readyState === 'loading' ) {
		document.addEventListener( 'DOMContentLoaded', prepareEditor );
	} else {
		prepareEditor();
	}
}
