/** The scripts of the latest early updates, by URL. The site may not have them yet, or any more. */
import { thePage } from './page';

declare module './page' {
	interface Page {
		earlyScripts: Array< [ url: string, text: string, blobUrl?: string ] >;
	}
}

const MAX_SCRIPTS = 20;

export function keepEarlyScript( url: string, text: string, blobUrl?: string ): void {
	const page = thePage();
	page.earlyScripts = ( page.earlyScripts ?? [] ).slice( 1 - MAX_SCRIPTS );
	page.earlyScripts.push( [ new URL( url, location.href ).href, text, blobUrl ] );
}

/** A stack has the URL as the bundler wrote it, which may have `..` in it. */
export const findEarlyScript = ( url: string ): string | undefined =>
	thePage().earlyScripts?.findLast( ( [ it ] ) => it === new URL( url ).href )?.[ 1 ];

/** The URL that a script stands for, if it has run from a blob. */
export const findOwnUrl = ( url: string ): string =>
	thePage().earlyScripts?.find( ( [ , , blobUrl ] ) => blobUrl === url )?.[ 0 ] ?? url;
