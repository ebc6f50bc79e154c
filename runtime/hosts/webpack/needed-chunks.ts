/** webpack holds an entry back, in silence, until every chunk that it needs has loaded. */
import { showNote } from '../../developer/notices/note';
import { warn } from '../../developer/notices/report';
import type { LoadedEntryScript } from '../../shared/entry-script';
import type { WebpackRequire } from './types';

/** How long a script that is added to a loaded page gets for its chunks to follow. */
const LATE_SCRIPT_MS = 5000;

/** The chunks that we have fetched ourselves, by URL. */
const fetched = new Set< string >();

/** The scripts that we fetch ourselves have their text inline, and no such attribute. */
const isEnqueued = ( url: string ) =>
	[ ...document.scripts ].some(
		( script ) => script.hasAttribute( 'src' ) && script.src.split( '?' )[ 0 ] === url
	);

/** @param urlOf Gives the URL of a file of the build. */
export function checkNeededChunks(
	webpack: WebpackRequire,
	entry: LoadedEntryScript,
	urlOf: ( file: string ) => string
): void {
	if ( ! entry.needs.length ) {
		return;
	}
	for ( const { id, file, isOptional } of entry.needs ) {
		if ( isOptional && ! webpack.O?.j?.( id ) && ! fetched.has( urlOf( file ) ) ) {
			fetched.add( urlOf( file ) );
			entry.run( urlOf( file ), true );
		}
	}

	function report(): void {
		for ( const { id, file } of entry.needs ) {
			if ( ! webpack.O?.j?.( id ) ) {
				const text =
					`${ entry.file } has not run, because it is still waiting for ${ file }. ` +
					`Enqueue ${ file } on this page too, or change splitChunks or dependOn in the webpack config.`;
				warn( text );
				showNote( `waiting:${ entry.file }`, { text, isWarning: true } );
			} else if ( fetched.delete( urlOf( file ) ) && ! isEnqueued( urlOf( file ) ) ) {
				warn(
					`${ entry.file } needs ${ file }, which this page does not enqueue, so it was fetched for you. ` +
						'If the production build has that file too, you have to enqueue it.'
				);
			}
		}
	}
	if ( document.readyState === 'complete' ) {
		setTimeout( report, LATE_SCRIPT_MS );
	} else {
		window.addEventListener( 'load', report, { once: true } );
	}
}
