// Tells the dev server when this page was waiting for the site. It needs that to recognise the files
// that the site writes, such as a log, whose changes would otherwise keep the page fetching.
import type { PageMessage } from '../../shared/protocol';

const MAY_RUN_PHP = [ 'navigation', 'fetch', 'xmlhttprequest', 'iframe', 'beacon' ];
/** Our own requests for `server.json` and for assets, which the web server answers without PHP. */
const STATIC_FILE = /^[^?#]*\.(?!php\b)\w+([?#]|$)/;

function mayRunPhp( { initiatorType, name }: PerformanceResourceTiming ): boolean {
	const path = name.slice( location.origin.length );
	return (
		name.startsWith( `${ location.origin }/` ) &&
		( initiatorType === 'navigation' ||
			( MAY_RUN_PHP.includes( initiatorType ) && ! STATIC_FILE.test( path ) ) )
	);
}

/** Call it once the page is connected. The requests so far are reported too. */
export function reportSiteRequests( send: ( message: PageMessage ) => void ): void {
	function report( entries: PerformanceEntry[] ) {
		const now = performance.now();
		const requests = ( entries as PerformanceResourceTiming[] )
			.filter( mayRunPhp )
			.map( ( it ) => ( {
				startedAgo: now - it.startTime,
				endedAgo: now - it.responseEnd,
			} ) );
		if ( requests.length ) {
			send( { requests } );
		}
	}
	if ( typeof PerformanceObserver === 'function' ) {
		report( performance.getEntriesByType( 'navigation' ) );
		new PerformanceObserver( ( list ) => report( list.getEntries() ) ).observe( {
			type: 'resource',
			buffered: true,
		} );
	}
}
