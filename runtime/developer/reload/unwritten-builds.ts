/** Lets each dev server's client hold a reload until the site has the build that the page already runs. */
import { thePage } from '../../shared/page';

declare module '../../shared/page' {
	interface Page {
		unwrittenBuilds: Array< () => Promise< unknown > >;
	}
}

export const unwrittenBuilds = () => ( thePage().unwrittenBuilds ??= [] );

export const whenBuildsAreOnSite = (): Promise< unknown > =>
	Promise.all( unwrittenBuilds().map( ( whenOnSite ) => whenOnSite() ) );
