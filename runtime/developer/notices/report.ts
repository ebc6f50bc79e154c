/** What the developer reads about an update: in the console, on the page and in the terminal. */
import { wp } from '../../platform/wordpress';
import { isEditor } from '../../platform/wordpress/screen';
import type { PageStatus } from '../../shared/protocol';
import type { Reporter } from '../../shared/save';
import { hideNote, showNote } from './note';
import { ownSave } from './terminal';

export const PREFIX = '[block-refresh]';
const FAILURE = 'wp-block-refresh/failure';
const MAX_NAMES = 8;

/** The saved files that one fetch from WordPress was for. */
export interface FollowedFiles extends Reporter {
	files: string[];
	lastFile: string;
	isRecheck: boolean;
	tell( status: PageStatus, describe: ( files: string[] ) => string ): void;
}

export function enumerate( names: string[] ): string {
	const rest = names.length - MAX_NAMES;
	return names.slice( 0, MAX_NAMES ).join( ', ' ) + ( rest > 0 ? ` and ${ rest } more` : '' );
}

/** Pages other than the editors may have the notices store, but they do not display its notices. */
const editorNotices = () => ( isEditor() ? wp().data?.dispatch( 'core/notices' ) : undefined );

/** Shows an error on the page, in the place of any other with that `id`. */
export function showFailure( id: string, text: string ): void {
	const notices = editorNotices();
	if ( notices ) {
		notices.createErrorNotice( text, { id, speak: false } );
	} else {
		showNote( id, { text, isWarning: true } );
	}
}

export function hideFailure( id: string ): void {
	hideNote( id );
	const shown = wp().data?.select( 'core/notices' )?.getNotices();
	if ( shown?.some( ( it ) => it.id === id ) ) {
		editorNotices()?.removeNotice( id );
	}
}

export function reportUpdate(
	labels: string[],
	files: string[],
	{ isHealthy, save }: { isHealthy: boolean; save: Reporter }
): void {
	if ( isHealthy ) {
		hideFailure( FAILURE );
	}
	if ( labels.length || files.length ) {
		const where = files.length ? ` (${ enumerate( files ) })` : '';
		const text = labels.length
			? `Swapped ${ enumerate( labels ) }${ where }`
			: `Refreshed ${ enumerate( files ) }`;
		console.info( `${ PREFIX } ${ text }` );
		save.report( { status: 'applied', text } );
	}
}

/** Prints a warning in the console and in the terminal. */
export function warn( text: string, save: Reporter = ownSave(), status?: PageStatus ): void {
	console.warn( `${ PREFIX } ${ text }` );
	save.report( { status, text } );
}

/**
 * Reports something that needs no action, as a snackbar in the editors and as a note on other
 * pages.
 */
export function inform( text: string ): void {
	const notices = editorNotices();
	if ( notices ) {
		notices.createInfoNotice( text, { id: 'wp-block-refresh/info', type: 'snackbar' } );
	} else {
		showNote( 'info', { text } );
	}
}

const failureOf = ( file: string ) => `${ file } failed, so the last working version stays.`;

export function logFailure( file: string, error: unknown ): void {
	console.error( `${ PREFIX } ${ failureOf( file ) }`, error );
}

/** Logs a failure, and also shows it on the page until a later update succeeds. */
export function reportFailure( file: string, error: unknown, save: Reporter ): void {
	logFailure( file, error );
	const [ summary ] = String( error ).split( '\n' );
	const text = `${ failureOf( file ) } ${ summary }`;
	save.report( { status: 'failed', text } );
	showFailure( FAILURE, text );
}
