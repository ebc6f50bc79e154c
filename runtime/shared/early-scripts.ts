/** The scripts of the latest early updates, by URL. The site may not have them yet, or any more. */
import { thePage } from './page';

declare module './page' {
	interface Page {
		earlyScripts: Array< [ url: string, text: string ] >;
	}
}

const MAX_SCRIPTS = 20;

export function keepEarlyScript( url: string, text: string ): void {
	const page = thePage();
	page.earlyScripts = ( page.earlyScripts ?? [] ).slice( 1 - MAX_SCRIPTS );
	page.earlyScripts.push( [ new URL( url, location.href ).href, text ] );
}

/** A stack has the URL as the bundler wrote it, which may have `..` in it. */
export const findEarlyScript = ( url: string ): string | undefined =>
	new Map( thePage().earlyScripts ).get( new URL( url ).href );
