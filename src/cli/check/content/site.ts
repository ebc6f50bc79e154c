// Reads a site's content over the REST API. It changes nothing.
import { UserError } from '../../../shared/user-error';
import { entryOf, type Entry } from './entry';
import { homeOf, Site } from './rest';

const PER_PAGE = 100;
/** WordPress's own post types whose content is not block markup. */
const WITHOUT_BLOCKS = /^(attachment|nav_menu_item|wp_global_styles|wp_font_fa(ce|mily))$/;
const WITHOUT_PAGES = /^wp_template(_part)?$/;

interface PostType {
	slug: string;
	rest_base: string;
	rest_namespace: string;
}

export interface Item {
	id: string | number;
	title?: { raw?: string };
	content?: { raw?: string };
}

/** Where the posts of one type are listed. */
export interface Collection {
	type: string;
	route: string;
	statuses: string[];
}

/** `item` is what the site has answered. An entry that is `unread` has neither of these. */
export type SiteEntry< Fields > = Entry & { collection?: Collection; item?: Item & Fields };

interface Route {
	endpoints: Array< { args: { status: { items: { enum: string[] } } } } >;
}

const unread = ( place: string, reason: string ): Entry => ( {
	place,
	content: '',
	unread: reason,
} );

async function* readType< Fields >(
	site: Site,
	collection: Collection,
	fields: string
): AsyncIterable< SiteEntry< Fields > > {
	const { type: slug, route, statuses } = collection;
	const isPaged = ! WITHOUT_PAGES.test( slug );
	const place = `the post type ${ slug }`;
	let [ count, lastTotal ] = [ 0, 0 ];
	for ( let page = 1; ; page++ ) {
		const paging = {
			page: `${ page }`,
			per_page: `${ PER_PAGE }`,
			orderby: 'id',
			order: 'asc',
			status: statuses.join(),
		};
		const { body, status, total } = await site.read< Array< Item & Fields > >( route, {
			context: 'edit',
			_fields: fields,
			...( isPaged && paging ),
		} );
		if ( ! Array.isArray( body ) ) {
			// For a user who may not edit the type, WordPress calls the statuses in the query invalid.
			const why = [ 400, 401, 403 ].includes( status ) ? 'not allowed' : `status ${ status }`;
			yield unread( place, `is not listed for this user (${ why })` );
			return;
		}
		// A post type with no editor has no content to page through.
		if ( body.length && body.every( ( it ) => ! it.content ) ) {
			return;
		}
		// The later posts have moved up, and some of them to a page that was read already.
		if ( total < lastTotal ) {
			yield unread( place, 'had posts deleted while it was read, so others may be missed' );
		}
		[ count, lastTotal ] = [ count + body.length, total ];
		for ( const item of body ) {
			const { id, title, content } = item;
			const post = { type: slug, id, title: title?.raw ?? '', content: content?.raw ?? '' };
			yield { ...entryOf( post ), collection, item };
		}
		if ( ! isPaged || page * PER_PAGE >= total ) {
			// WordPress counts the posts that it then leaves out.
			if ( count < total ) {
				yield unread(
					place,
					`has ${ total - count } of ${ total } posts that this user may not edit`
				);
			}
			return;
		}
	}
}

export async function listCollections( site: Site ): Promise< Collection[] > {
	const { body: types } = await site.read< Record< string, PostType > >( '/wp/v2/types' );
	// Only a route's own description lists the internal statuses too. nginx refuses a real OPTIONS to the home page.
	const { body: route } = await site.read< Route >( '/wp/v2/blocks', { _method: 'OPTIONS' } );
	const statuses = route?.endpoints?.[ 0 ].args.status.items.enum.filter(
		( it ) => it !== 'auto-draft'
	);
	if ( ! types || ! statuses ) {
		throw new UserError(
			`${ site.home } does not list its post types and statuses. Give an export of it.`
		);
	}
	return Object.values( types )
		.filter( ( { slug } ) => ! WITHOUT_BLOCKS.test( slug ) )
		.map( ( it ) => ( {
			type: it.slug,
			route: `/${ it.rest_namespace }/${ it.rest_base }`,
			statuses,
		} ) );
}

/** @param fields Those to ask for, as `_fields` takes them. */
export async function* readPosts< Fields >(
	site: Site,
	collections: Collection[],
	fields: string
): AsyncIterable< SiteEntry< Fields > > {
	for ( const collection of collections ) {
		yield* readType< Fields >( site, collection, fields );
	}
	const { body: themes } = await site.read< Array< { is_block_theme?: boolean } > >(
		'/wp/v2/themes',
		{ status: 'active' }
	);
	if ( ! themes?.[ 0 ]?.is_block_theme ) {
		yield unread(
			'each widget',
			'is left out, since WordPress changes the site when it lists them'
		);
	}
}

export async function* readSite( source: string, env: NodeJS.ProcessEnv ): AsyncIterable< Entry > {
	const site = new Site( homeOf( source ) );
	await site.logIn( env );
	const entries = readPosts( site, await listCollections( site ), 'id,title.raw,content.raw' );
	for await ( const entry of entries ) {
		delete entry.item;
		delete entry.collection;
		yield entry;
	}
}
