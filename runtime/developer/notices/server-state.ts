/** What the developer reads about an edit to PHP or to a theme's files. */
import { wp } from '../../platform/wordpress';
import { enumerate, inform, PREFIX, warn } from './report';
import { tellTerminal } from './terminal';

/** A script's failure has a notice of its own, since fixing the PHP does not fix the script. */
const FAILURE = 'wp-block-refresh/php-failure';

let shownFailure: string | undefined;

/** @param labels What changed in the editor, apart from `ServerSideRender` previews. */
export function reportServerState(
	labels: string[],
	files: string[],
	{ hasPreviews }: { hasPreviews: boolean }
): void {
	const fallback = hasPreviews ? 'Refreshed the previews' : 'Nothing in the editor changed';
	const outcome = labels.length ? `Updated ${ enumerate( labels ) }` : fallback;
	const text = `${ outcome } (${ enumerate( files ) })`;
	console.info( `${ PREFIX } ${ text }` );
	tellTerminal( text, {
		isApplied: labels.length > 0 || hasPreviews,
	} );
}

export function reportPhpFailure( file: string, message: string, { isRepeat = false } ): void {
	if ( isRepeat && message === shownFailure ) {
		return;
	}
	shownFailure = message;
	const text = `${ file } failed, so the editor stays as it is. ${ message }`;
	console.error( `${ PREFIX } ${ text }` );
	tellTerminal( text );
	wp().data?.dispatch( 'core/notices' )?.createErrorNotice( text, { id: FAILURE, speak: false } );
}

export function clearPhpFailure(): void {
	if ( shownFailure ) {
		shownFailure = undefined;
		wp().data?.dispatch( 'core/notices' )?.removeNotice( FAILURE );
	}
}

/** For a problem with the site's settings, which a reload would not solve. */
export function advise( text: string ): void {
	warn( text );
	inform( text );
}
