// A client of a site's REST API. It follows no redirect, so that the password goes to that site alone.
import { randomUUID } from 'node:crypto';
import { BYPASS_COOKIE, isCacheHit } from '../../../shared/page-cache';
import { UserError } from '../../../shared/user-error';

const TIMEOUT_SECONDS = 120;

export const isUrl = ( source: string ): boolean => /^https?:\/\//i.test( source );

/** The site's home, also from the address of its API or its dashboard. */
export function homeOf( source: string ): URL {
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

export class Site {
	/** The server's clock, as of its last answer. */
	time = Date.now();
	private readonly headers: Record< string, string > = {
		Accept: 'application/json',
		Cookie: `${ BYPASS_COOKIE }=1`,
	};

	constructor( readonly home: URL ) {}

	private cacheError = () =>
		new UserError(
			`A cache answers in place of ${ this.home }, so its content may be out of date. Have the cache pass on the requests of logged-in users, or give an export.`
		);

	/**
	 * `rest_route` works with any permalinks. A page cache takes a request with no cookie for a visitor's, and
	 * would give its answer to later requests, visitors' too. So each has a cookie, and an address of its own.
	 */
	async request(
		route: string,
		query: Record< string, string > = {},
		method = 'GET',
		data?: object
	) {
		const { home } = this;
		const headers = { ...this.headers, ...( data && { 'Content-Type': 'application/json' } ) };
		const url = new URL( `?${ new URLSearchParams( { rest_route: route, ...query } ) }`, home );
		url.searchParams.set( 'block-refresh', randomUUID() );
		let response: Response, text: string;
		try {
			const signal = AbortSignal.timeout( TIMEOUT_SECONDS * 1000 );
			const body = data && JSON.stringify( data );
			response = await fetch( url, { method, headers, body, signal, redirect: 'manual' } );
			text = await response.text();
		} catch ( error ) {
			const { cause, name } = error as Error & { cause?: NodeJS.ErrnoException };
			const why = cause?.code ?? cause?.message ?? name;
			const fix = /CERT|SIGNATURE/.test( why )
				? 'In NODE_EXTRA_CA_CERTS, name the file of the authority that signed its certificate, such as mkcert’s rootCA.pem, or of the certificate if it is self-signed.'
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
		if ( isCacheHit( response.headers ) ) {
			throw this.cacheError();
		}
		this.time = Date.parse( response.headers.get( 'Date' ) ?? '' ) || Date.now();
		return { response, text };
	}

	/** @return No body if the user may not read the route. */
	async read< Body >( ...args: Parameters< Site[ 'request' ] > ) {
		const { response, text } = await this.request( ...args );
		const { status, headers, ok } = response;
		const total = Number( headers.get( 'X-WP-Total' ) );
		if ( status >= 429 ) {
			throw new UserError(
				`${ this.home } answers ${ args[ 0 ] } with status ${ status }. Try again, or give an export.`
			);
		}
		let body: Body;
		try {
			body = JSON.parse( text );
		} catch {
			throw new UserError(
				`${ this.home } answers ${ args[ 0 ] } with status ${ status } and no JSON. Give the home page of a WordPress whose REST API is on and not behind a page cache, or an export.`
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
		const { body: user } = await this.read< { id?: number } >( '/wp/v2/users/me', {
			_fields: 'id',
		} );
		if ( ! user ) {
			throw new UserError(
				`${ this.home } refuses the login. ${ fix }, and check that the server passes on the Authorization header.`
			);
		}
		// A cache that ignores the query has given the answer to another route.
		if ( ! user.id ) {
			throw this.cacheError();
		}
		await this.confirmHome();
	}

	/** On a network, the main site answers for any path that is no site's, such as a mistyped one. */
	private async confirmHome(): Promise< void > {
		const { pathname } = this.home;
		if ( pathname === '/' ) {
			return;
		}
		const { body } = await this.read< { home: string; url: string } >( '/', {
			_fields: 'home,url',
		} );
		// Only the paths count, since a tunnel or a container may give the site another host.
		const paths = [ body?.home, body?.url ].flatMap( ( it ) =>
			it && URL.canParse( it ) ? new URL( it ).pathname.replace( /\/?$/, '/' ) : []
		);
		if ( ! paths.includes( pathname ) && paths.some( ( it ) => pathname.startsWith( it ) ) ) {
			throw new UserError(
				`${ this.home } is no site’s home, but a part of ${ body!.home }. Check the path, or give that address.`
			);
		}
	}
}
