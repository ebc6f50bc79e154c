/** What the developer reads when the server's markup has changed on a page that is no editor. */
import { hideNote, showNote } from './note';
import { enumerate, PREFIX, type FollowedFiles } from './report';

const FAILURE = 'wp-block-refresh/site-failure';

let shownFailure: string | undefined;

/** @param labels The kinds of thing that changed: markup, styles or state. */
export function reportPatch( labels: string[], followed: FollowedFiles ): void {
	const kinds = new Intl.ListFormat( 'en-GB' ).format( labels );
	const describe = ( files: string[] ) =>
		`Updated the page's ${ kinds } (${ enumerate( files ) })`;
	console.info( `${ PREFIX } ${ describe( followed.files ) }` );
	followed.tell( 'applied', describe );
}

/** The page has no earlier answer for the address that a script has given it. */
export const reportNotCompared = ( followed: FollowedFiles ): void =>
	followed.tell(
		'unchanged',
		( files ) =>
			`Nothing changed at the address that this page loaded with. Reload if PHP reads ${ enumerate( files ) } only at its present one`
	);

/** PHP runs the copy in the build folder, but the developer has to open the source. */
export function withSourcePath( message: string, files: string[] ): string {
	return message.replace( /(?<=.* in )(?!.* in ).+(?= on line \d+$)/, ( printed ) => {
		const path = printed.replaceAll( '\\', '/' );
		const copyOf = ( file: string ) => file.replace( /^[^/]+\//, 'build/' );
		// WordPress has a `functions.php` too.
		const isCore = /\/wp-(admin|includes)\//.test( path );
		const isAt = ( file: string ) => ! isCore && path.endsWith( `/${ file }` );
		return files.find( ( file ) => isAt( file ) || isAt( copyOf( file ) ) ) ?? printed;
	} );
}

export function reportSiteFailure( followed: FollowedFiles, error: Error ): void {
	const message = withSourcePath( error.message, followed.files );
	if ( followed.isRecheck && message === shownFailure ) {
		return;
	}
	shownFailure = message;
	const text = `${ followed.lastFile } could not be applied, so the page stays as it is. ${ message }`;
	console.error( `${ PREFIX } ${ text }` );
	followed.report( { status: 'failed', text } );
	showNote( FAILURE, { text, isWarning: true } );
}

export function clearSiteFailure(): void {
	shownFailure = undefined;
	hideNote( FAILURE );
}
