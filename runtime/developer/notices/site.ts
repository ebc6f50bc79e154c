/** What the developer reads when the server's markup has changed on a page that is no editor. */
import { hideNote, showNote } from './note';
import { enumerate, PREFIX } from './report';
import { tellTerminal } from './terminal';

const FAILURE = 'wp-block-refresh/site-failure';

let shownFailure: string | undefined;

/** @param labels The kinds of thing that changed: markup, styles or state. */
export function reportPatch( labels: string[], files: string[] ): void {
	const kinds = new Intl.ListFormat( 'en-GB' ).format( labels );
	const text = `Updated the page's ${ kinds } (${ enumerate( files ) })`;
	console.info( `${ PREFIX } ${ text }` );
	tellTerminal( text, { isApplied: true } );
}

/** PHP runs the copy in the build folder, but the developer has to open the source. */
function withSourcePath( message: string, files: string[] ): string {
	return message.replace( /(?<=.* in )(?!.* in ).+(?= on line \d+$)/, ( printed ) => {
		const path = printed.replaceAll( '\\', '/' );
		const copyOf = ( file: string ) => file.replace( /^[^/]+\//, 'build/' );
		const isAt = ( file: string ) => path.endsWith( `/${ file }` );
		return files.find( ( file ) => isAt( file ) || isAt( copyOf( file ) ) ) ?? printed;
	} );
}

export function reportSiteFailure( files: string[], error: Error, { isRepeat = false } ): void {
	const message = withSourcePath( error.message, files );
	if ( isRepeat && message === shownFailure ) {
		return;
	}
	shownFailure = message;
	const text = `${ files.at( -1 ) } could not be applied, so the page stays as it is. ${ message }`;
	console.error( `${ PREFIX } ${ text }` );
	tellTerminal( text );
	showNote( FAILURE, { text, isWarning: true } );
}

export function clearSiteFailure(): void {
	shownFailure = undefined;
	hideNote( FAILURE );
}
