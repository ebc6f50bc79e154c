/** Parses markup into a document of its own, in which no script runs and nothing is loaded. */
export const parseHtml = ( html: unknown ): Document =>
	new DOMParser().parseFromString( String( html ?? '' ), 'text/html' );
