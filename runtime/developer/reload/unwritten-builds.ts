/** Lets each dev server's client hold a reload until the site has the build that the page already runs. */
import { onePerPage } from '../../shared/one-per-page';

export const unwrittenBuilds = () =>
	onePerPage( 'unwritten-builds', (): Array< () => Promise< unknown > > => [] );

export const whenBuildsAreOnSite = (): Promise< unknown > =>
	Promise.all( unwrittenBuilds().map( ( whenOnSite ) => whenOnSite() ) );
