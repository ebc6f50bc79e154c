// Logs in to a site that may be written to.
import { isLoopback } from '../../../shared/loopback';
import { UserError } from '../../../shared/user-error';
import { homeOf, Site } from '../../check/content/rest';
import { listCollections, type Collection } from '../../check/content/site';

export interface Connection {
	site: Site;
	collections: Collection[];
	/** Why this user must not write, if so. */
	refusal?: string;
}

/** These two endings are reserved, and never name a host on the internet. */
export const mayGetPassword = ( { protocol, hostname }: URL ): boolean =>
	protocol === 'https:' || isLoopback( hostname ) || /\.(test|local)$/.test( hostname );

export const isTemplates = ( { type }: Collection ): boolean =>
	/^wp_template(_part)?$/.test( type );

/** A user's listed capabilities ignore multisite and `DISALLOW_UNFILTERED_HTML`. A post's links do not. */
async function hasUnfilteredHtml( site: Site, collections: Collection[] ): Promise< boolean > {
	for ( const { route, statuses } of collections.filter( ( it ) => ! isTemplates( it ) ) ) {
		const { body } = await site.read< Array< { _links?: object } > >( route, {
			...{ context: 'edit', _fields: 'id,_links' },
			...{ per_page: '1', status: statuses.join() },
		} );
		if ( body?.[ 0 ]?._links ) {
			return 'wp:action-unfiltered-html' in body[ 0 ]._links;
		}
	}
	return false;
}

export async function connect( source: string, env: NodeJS.ProcessEnv ): Promise< Connection > {
	const site = new Site( homeOf( source ) );
	if ( ! mayGetPassword( site.home ) ) {
		throw new UserError(
			`${ site.home } would get the password unencrypted. Give its https:// address.`
		);
	}
	await site.logIn( env );
	const collections = await listCollections( site );
	const refusal = ( await hasUnfilteredHtml( site, collections ) )
		? undefined
		: `${ site.home } does not show that ${ env.WP_USERNAME } has unfiltered_html, without which WordPress strips markup from each post that it saves. Log in as an administrator, or on a network as a super admin.`;
	return { site, collections, refusal };
}
