// Decides which pages may talk to the dev server, which would otherwise hand the project's source
// to any website that the developer has open.
import { randomUUID } from 'node:crypto';
import { debug } from '../shared/debug';
import { isLoopback } from '../shared/loopback';

export interface AdmissionRules {
	/** The origins that the user has named. */
	sites: readonly string[];
	/** Host names, as in `devServer.allowedHosts`: a leading dot covers subdomains, and `all` anything. */
	hosts?: readonly string[];
	/** Whether pages on this machine's own addresses need no other proof. */
	admitsLoopback: boolean;
}

function isAllowed( origin: string, { sites, hosts = [], admitsLoopback }: AdmissionRules ) {
	if ( sites.includes( origin ) || hosts.includes( 'all' ) ) {
		return true;
	}
	if ( ! /^https?:/.test( origin ) || ! URL.canParse( origin ) ) {
		return false;
	}
	const { hostname } = new URL( origin );
	const isListed = ( host: string ) =>
		host.startsWith( '.' ) ? `.${ hostname }`.endsWith( host ) : hostname === host;
	return ( admitsLoopback && isLoopback( hostname ) ) || hosts.some( isListed );
}

export class Admission {
	/** It is written to the build folder, where browsers let only the site's own pages read it. */
	readonly token: string = randomUUID();
	private readonly refused = new Set< string >();

	constructor( private readonly warn: ( line: string ) => void ) {}

	admits( page: { origin?: string; token?: string | null }, rules: AdmissionRules ): boolean {
		const isAdmitted = page.token === this.token || isAllowed( page.origin ?? '', rules );
		if ( ! isAdmitted && page.origin ) {
			debug( 'pages', `Refused ${ JSON.stringify( page.origin ) }.` );
		}
		return isAdmitted;
	}

	/** Prints why a page was refused, once for each origin. */
	explainRefusal( origin: string, text: string ): void {
		if ( ! this.refused.has( origin ) ) {
			this.refused.add( origin );
			this.warn( `[block-refresh] ${ text }` );
		}
	}
}
