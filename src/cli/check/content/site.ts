// Reads a site's content over the REST API. It changes nothing, and follows no redirect, so that the
// password goes to that site alone.
import { UserError } from '../../../shared/user-error';
import { entryOf, type Entry } from './entry';

const PER_PAGE = 100;
const TIMEOUT_SECONDS = 120;
/** WordPress's own post types whose content is not block markup. */
const WITHOUT_BLOCKS = /^(attachment|nav_menu_item|wp_global_styles|wp_font_fa(ce|mily))$/;
const WITHOUT_PAGES = /^wp_template(_part)?$/;

interface PostType {
	slug: string;
	rest_base: string;
	rest_namespace: string;
}

interface Item {
	id: string | number;
	title?: { raw?: string };
	content?: { raw?: string };
}

interface Route {
	endpoints: Array< { args: { status: { items: { enum: string[] } } } } >;
}

/** The site's home, also from the address of its API or its dashboard. */
function homeOf( source: string ): URL {
	if ( ! URL.canParse( source ) ) {
		throw new UserError(
			'The URL after --content is not valid. Give one such as https://example.com.'
		);
	}
	const { origin, pathname, username, password } = new URL( source );
	if ( username || password ) {
		throw new UserError(
			'The URL after --content has a login in it. Put that in WP_USERNAME and WP_PASSWORD.'
		);
	}
	const home = new URL( origin );
	home.pathname = pathname.replace( /\/(wp-json|wp-admin|index\.php)(\/.*)?$|\/?$/, '/' );
	return home;
}

class Site {
	private readonly headers: Record< string, string > = { Accept: 'application/json' };

	constructor( readonly home: URL ) {}

	/** `rest_route` works with any permalinks. */
	private async request( route: string, query: Record< string, string > = {}, method = 'GET' ) {
		const { home, headers } = this;
		const url = new URL( `?${ new URLSearchParams( { rest_route: route, ...query } ) }`, home );
		let response: Response, text: string;
		try {
			const signal = AbortSignal.timeout( TIMEOUT_SECONDS * 1000 );
			response = await fetch( url, { method, headers, signal, redirect: 'manual' } );
			text = await response.text();
		} catch ( error ) {
			const { cause, name } = error as Error & { cause?: NodeJS.ErrnoException };
			const why = cause?.code ?? cause?.message ?? name;
			const fix = /CERT|SIGNATURE/.test( why )
				? 'Name the file of its certificate in NODE_EXTRA_CA_CERTS.'
				: 'Check the URL, and that the site is running.';
			throw new UserError( `${ home } does not answer (${ why }). ${ fix }` );
		}
		const location = response.status >= 300 && response.headers.get( 'Location' );
		if ( location ) {
			const { origin, pathname } = new URL( location, url );
			throw new UserError(
				`${ home } redirects to ${ origin }${ pathname }. If that is the site, give it as --content.`
			);
		}
		return { response, text };
	}

	/** @return No body if the user may not read the route. */
	async read< Body >( ...args: Parameters< Site[ 'request' ] > ) {
		const { response, text } = await this.request( ...args );
		const { status, headers, ok } = response;
		const total = Number( headers.get( 'X-WP-Total' ) );
		let body: Body;
		try {
			body = JSON.parse( text );
		} catch {
			throw new UserError(
				`${ this.home } answers ${ args[ 0 ] } with status ${ status } and no JSON. Give the home page of a WordPress whose REST API is on, or an export.`
			);
		}
		if ( status >= 429 ) {
			throw new UserError(
				`${ this.home } answers ${ args[ 0 ] } with status ${ status }. Try again, or give an export.`
			);
		}
		return { body: ok ? body : undefined, status, total };
	}

	async logIn( {
		WP_USERNAME: name,
		WP_PASSWORD: password,
	}: NodeJS.ProcessEnv ): Promise< void > {
		const fix =
			'Set WP_USERNAME, and WP_PASSWORD to an application password from that user’s profile';
		if ( ! name || ! password ) {
			throw new UserError( `Reading ${ this.home } needs a login. ${ fix }.` );
		}
		// A mistyped http:// is met by a redirect, before the password has gone out unencrypted.
		await this.request( '/wp/v2/types' );
		this.headers.Authorization = `Basic ${ Buffer.from( `${ name }:${ password }` ).toString( 'base64' ) }`;
		if ( ! ( await this.read( '/wp/v2/users/me', { _fields: 'id' } ) ).body ) {
			throw new UserError(
				`${ this.home } refuses the login. ${ fix }, and check that the server passes on the Authorization header.`
			);
		}
	}
}

const unread = ( place: string, reason: string ): Entry => ( {
	place,
	content: '',
	unread: reason,
} );

async function* readType( site: Site, type: PostType, statuses: string[] ): AsyncIterable< Entry > {
	const { slug, rest_namespace: namespace, rest_base: base } = type;
	const isPaged = ! WITHOUT_PAGES.test( slug );
	const place = `the post type ${ slug }`;
	let count = 0;
	for ( let page = 1; ; page++ ) {
		const paging = {
			page: `${ page }`,
			per_page: `${ PER_PAGE }`,
			orderby: 'id',
			order: 'asc',
			status: statuses.join(),
		};
		const { body, status, total } = await site.read< Item[] >( `/${ namespace }/${ base }`, {
			context: 'edit',
			_fields: 'id,title.raw,content.raw',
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
		count += body.length;
		yield* body.map( ( { id, title, content } ) =>
			entryOf( { type: slug, id, title: title?.raw ?? '', content: content?.raw ?? '' } )
		);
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

export async function* readSite( source: string, env: NodeJS.ProcessEnv ): AsyncIterable< Entry > {
	const site = new Site( homeOf( source ) );
	await site.logIn( env );
	const { body: types } = await site.read< Record< string, PostType > >( '/wp/v2/types' );
	// Only a route's own description lists the internal statuses too.
	const { body: route } = await site.read< Route >( '/wp/v2/blocks', {}, 'OPTIONS' );
	const statuses = route?.endpoints?.[ 0 ].args.status.items.enum.filter(
		( it ) => it !== 'auto-draft'
	);
	if ( ! types || ! statuses ) {
		throw new UserError(
			`${ site.home } does not list its post types and statuses. Give an export of it.`
		);
	}
	for ( const type of Object.values( types ) ) {
		if ( ! WITHOUT_BLOCKS.test( type.slug ) ) {
			yield* readType( site, type, statuses );
		}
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
