/** After an update that may change a block's markup, checks all that the site stores of that block. */
import { currentFormat, type BlockFormat } from '../editor/block-format';
import { onFormatChange } from '../editor/format-changes';
import { namesOnShow, reportFindings } from '../notices/site-check';
import { currentTerminal, type Send } from '../notices/terminal';
import { isEqual } from '../shared/values';
import { delay } from '../shared/waiting';
import { onUpdateBegin } from '../update/update';
import { wp } from '../wordpress';
import { isEditor } from '../wordpress/screen';
import { onContentSaved } from '../wordpress/stored-content';
import { distrustCopy, readSite } from './content';
import { findInPosts } from './findings';
import { AFTER_UPDATE_MS } from './pace';

const FORMAT_KEYS = [ 'apiVersion', 'attributes', 'supports', 'save', 'deprecated' ];

/** As it was before the first update. It tells what was invalid already. */
let loaded: BlockFormat | undefined;
/** As the latest update has left it. */
let current: BlockFormat;
/** What the next check that finishes has to cover. */
const pendingNames = new Set< string >();
const pendingFiles = new Set< string >();
/**
 * The terminal of the project whose save started the check. Another project may have a save before
 * the check ends.
 */
let terminal: Send | undefined;
let requests = 0;
let queue: Promise< void > | undefined;

async function check( isOvertaken: () => boolean ): Promise< void > {
	if ( isOvertaken() || ! pendingNames.size ) {
		return;
	}
	const { posts, gaps } = await readSite();
	const names = pendingNames;
	const findings = await findInPosts( posts, { names, loaded: loaded!, current, isOvertaken } );
	if ( findings && ! isOvertaken() ) {
		reportFindings( findings, { gaps, files: [ ...pendingFiles ], terminal } );
		pendingNames.clear();
		pendingFiles.clear();
	}
}

function requestCheck( names: string[], files: string[] = [] ): void {
	names.forEach( ( name ) => pendingNames.add( name ) );
	if ( names.length ) {
		files.forEach( ( file ) => pendingFiles.add( file ) );
	}
	const request = ++requests;
	queue = Promise.all( [ queue, delay( AFTER_UPDATE_MS ) ] )
		.then( () => check( () => request !== requests ) )
		.catch( console.error );
}

/**
 * Brings what the page says about stored content up to date, since that may have changed.
 *
 * @param route The REST route that was written to, unless a file was saved.
 */
export function noteContentChange( route?: string ): void {
	distrustCopy( route );
	if ( namesOnShow().length ) {
		requestCheck( namesOnShow() );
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
		// Until the editor has registered WordPress's blocks, it has parsed nothing.
		if ( ! loaded && wp().blocks?.getUnregisteredTypeHandlerName() ) {
			loaded = current = currentFormat();
		}
	} );
	onFormatChange( ( { names, files } ) => {
		if ( loaded ) {
			const before = current;
			terminal = currentTerminal();
			current = currentFormat();
			requestCheck(
				names.filter( ( name ) => mayDiffer( name, before, current ) ),
				files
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
