/** What the developer reads about an edit to PHP or to a theme's files. */
import { wp } from '../../platform/wordpress';
import type { Reporter } from '../../shared/save';
import { enumerate, inform, PREFIX, warn, type FollowedFiles } from './report';

/** A script's failure has a notice of its own, since fixing the PHP does not fix the script. */
const FAILURE = 'wp-block-refresh/php-failure';

let shownFailure: string | undefined;

/** @param labels What changed in the editor, apart from `ServerSideRender` previews. */
export function reportServerState(
	labels: string[],
	followed: FollowedFiles,
	{ hasPreviews }: { hasPreviews: boolean }
): void {
	const fallback = hasPreviews ? 'Refreshed the previews' : 'Nothing in the editor changed';
	const outcome = labels.length ? `Updated ${ enumerate( labels ) }` : fallback;
	const describe = ( files: string[] ) => `${ outcome } (${ enumerate( files ) })`;
	console.info( `${ PREFIX } ${ describe( followed.files ) }` );
	followed.tell( labels.length || hasPreviews ? 'applied' : 'unchanged', describe );
}

export function reportPhpFailure( followed: FollowedFiles, message: string ): void {
	if ( followed.isRecheck && message === shownFailure ) {
		return;
	}
	shownFailure = message;
	const text = `${ followed.lastFile } failed, so the editor stays as it is. ${ message }`;
	console.error( `${ PREFIX } ${ text }` );
	followed.report( { status: 'failed', text } );
	wp().data?.dispatch( 'core/notices' )?.createErrorNotice( text, { id: FAILURE, speak: false } );
}

export function clearPhpFailure(): void {
	if ( shownFailure ) {
		shownFailure = undefined;
		wp().data?.dispatch( 'core/notices' )?.removeNotice( FAILURE );
	}
}

/** For a problem with the site's settings, which a reload would not solve. */
export function advise( text: string, save: Reporter ): void {
	warn( text, save );
	inform( text );
}
