/** What the developer reads about an edit to PHP or to a theme's files. */
import { wp } from '../wordpress';
import { enumerate, inform, logFailure, PREFIX, warn } from './report';
import { tellTerminal } from './terminal';

/** Apart from a script's failure, since a good save of either kind says nothing of the other. */
const FAILURE = 'wp-block-refresh/php-failure';

let shownFailure: string | undefined;

export function reportServerState( labels: string[], files: string[] ): void {
	const text = labels.length
		? `Took ${ enumerate( labels ) } from the server (${ enumerate( files ) })`
		: `Refreshed the previews (${ enumerate( files ) })`;
	console.info( `${ PREFIX } ${ text }` );
	tellTerminal( text, { isApplied: true } );
}

export function reportPhpFailure( file: string, message: string, { isRepeat = false } ): void {
	if ( isRepeat && message === shownFailure ) {
		return;
	}
	shownFailure = message;
	logFailure( file, message );
	const text = `${ file } failed, so the editor stays as it is. ${ message }`;
	wp().data?.dispatch( 'core/notices' )?.createErrorNotice( text, { id: FAILURE, speak: false } );
}

export function clearPhpFailure(): void {
	if ( shownFailure ) {
		shownFailure = undefined;
		wp().data?.dispatch( 'core/notices' )?.removeNotice( FAILURE );
	}
}

/** For what a reload would not put right. */
export function advise( text: string ): void {
	warn( text );
	inform( text );
}
