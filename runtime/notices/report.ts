/** What the developer reads about an update. */
import { wp } from '../wordpress';

export const PREFIX = '[block-refresh]';
const NOTICE_ID = 'wp-block-refresh/failure';
const MAX_NAMES = 8;

function enumerate( names: string[] ): string {
	const rest = names.length - MAX_NAMES;
	return names.slice( 0, MAX_NAMES ).join( ', ' ) + ( rest > 0 ? ` and ${ rest } more` : '' );
}

export function reportUpdate(
	labels: string[],
	files: string[],
	{ isHealthy }: { isHealthy: boolean }
): void {
	if ( isHealthy && wp().data?.select( 'core/notices' )?.getNotices().some( isOurNotice ) ) {
		wp().data?.dispatch( 'core/notices' )?.removeNotice( NOTICE_ID );
	}
	if ( labels.length ) {
		const where = files.length ? ` (${ enumerate( files ) })` : '';
		console.info( `${ PREFIX } Swapped ${ enumerate( labels ) }${ where }` );
	} else if ( files.length ) {
		console.info( `${ PREFIX } Refreshed ${ enumerate( files ) }` );
	}
}

export function reportStaleCanvas( file: string ): void {
	console.warn(
		`${ PREFIX } The canvas keeps the old ${ file } until you reload. withBlockRefresh would swap it.`
	);
}

const isOurNotice = ( { id }: { id: string } ) => id === NOTICE_ID;

const failureOf = ( file: string ) => `${ file } failed, so the last working version stays.`;

export function logFailure( file: string, error: unknown ): void {
	console.error( `${ PREFIX } ${ failureOf( file ) }`, error );
}

/** Also in the editor, as a notice that stays until an update works. */
export function reportFailure( file: string, error: unknown ): void {
	logFailure( file, error );
	const [ summary ] = String( error ).split( '\n' );
	wp()
		.data?.dispatch( 'core/notices' )
		?.createErrorNotice( `${ failureOf( file ) } ${ summary }`, {
			id: NOTICE_ID,
			speak: false,
		} );
}
