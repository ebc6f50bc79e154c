// Applies the save of a stylesheet, a script or an image that WordPress serves as it is.
//
// The dev server does not know a file's URL: the project may be linked into the site, or mounted under
// another name. So each file of that name on the page is fetched, and recognised by its content.
import { because } from '../../../src/shared/causes';
import { foldName } from '../../../src/shared/file-names';
import { reloadPage, reportOutOfDate } from '../../developer/reload';
import { allDocuments } from '../../shared/frames';
import type { Asset } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { findFrameMaker } from '../../platform/wordpress/screen';
import { noteSave, reportOvertaken, servesChecksum, waitForChecksum } from './late-files';
import { stylesheetUrls, swapStylesheet } from './stylesheets';

const CORE_FILE = /\/wp-(includes|admin)\//;

/** The page, its canvas and its previews. Any other frame has a client of its own. */
const ownDocuments = () =>
	allDocuments().filter(
		( { defaultView: view } ) =>
			view === window || ( view && findFrameMaker( view ) === window )
	);

/** Modules that others import, fonts and background images show only among the page's requests. */
const loadedUrls = () =>
	ownDocuments().flatMap( ( page ) => [
		...[ ...page.scripts ].map( ( { src } ) => src ),
		...[ ...page.images ].map( ( { currentSrc } ) => currentSrc ),
		...(
			page.defaultView!.performance.getEntriesByType(
				'resource'
			) as PerformanceResourceTiming[]
		 )
			.filter( ( { initiatorType } ) => initiatorType !== 'fetch' )
			.map( ( { name } ) => name ),
	] );

function pathOf( { pathname }: URL ): string {
	try {
		return decodeURIComponent( pathname );
	} catch {
		return pathname;
	}
}

function withSameName( addresses: string[], { urlEnd }: Asset ): URL[] {
	const name = foldName( urlEnd.slice( urlEnd.lastIndexOf( '/' ) ) );
	return [ ...new Set( addresses ) ]
		.filter( ( it ) => it.startsWith( `${ location.origin }/` ) && ! CORE_FILE.test( it ) )
		.map( ( it ) => new URL( it ) )
		.filter( ( url ) => foldName( pathOf( url ) ).endsWith( name ) );
}

/** @return The URLs under which this page has the saved file, once the site serves its new content. */
async function findCopies(
	file: string,
	asset: Asset,
	addresses: string[],
	isOvertaken: () => boolean,
	save: Save
): Promise< URL[] > {
	async function isCopy( url: URL ): Promise< boolean > {
		if ( ! pathOf( url ).endsWith( asset.urlEnd ) ) {
			return servesChecksum( url, asset.checksum ).catch( () => false );
		}
		// The URL ends with the saved file's whole path. If the content differs, the save has not
		// reached the site yet.
		const hasArrived = await waitForChecksum( url, asset.checksum, isOvertaken, save );
		if ( ! hasArrived ) {
			reportOutOfDate( file, because( 'notServed' ), save );
		}
		return hasArrived;
	}
	const candidates = withSameName( addresses, asset );
	const verdicts = await Promise.all( candidates.map( isCopy ) );
	if ( isOvertaken() && candidates.length ) {
		reportOvertaken( file, save );
	}
	return candidates.filter( ( _, index ) => verdicts[ index ] );
}

/**
 * Acts on the copies that the page links to. Those that PHP has inlined are the caller's to find.
 *
 * @return Whether it is a stylesheet that the page links to.
 */
export async function applyPlainFile( file: string, asset: Asset, save: Save ): Promise< boolean > {
	const isStylesheet = /\.css$/i.test( file );
	const addresses = isStylesheet ? stylesheetUrls() : loadedUrls();
	const isOvertaken = noteSave( file );
	const copies = await findCopies( file, asset, addresses, isOvertaken, save );
	if ( ! copies.length ) {
		return false;
	}
	if ( isOvertaken() ) {
		return isStylesheet;
	}
	if ( asset.checksum === undefined || ! isStylesheet ) {
		const cause = asset.checksum === undefined ? because( 'deleted' ) : because( 'plainFile' );
		reloadPage( file, cause, save );
		return false;
	}
	for ( const url of copies ) {
		url.searchParams.set( 'block-refresh', ( asset.checksum >>> 0 ).toString( 36 ) );
		swapStylesheet( url );
	}
	save.report( { status: 'applied', text: `Swapped the stylesheet ${ file }` } );
	return true;
}
