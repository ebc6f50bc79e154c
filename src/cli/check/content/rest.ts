// A client of a site's REST API. It follows no redirect, so that the password goes to that site alone.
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
	private readonly headers: Record< string, string > = { Accept: 'application/json' };

	constructor( readonly home: URL ) {}

	/** `rest_route` works with any permalinks. */
	async request(
		route: string,
		query: Record< string, string > = {},
		method = 'GET',
		data?: object
	) {
		const { home } = this;
		const headers = { ...this.headers, ...( data && { 'Content-Type': 'application/json' } ) };
		const url = new URL( `?${ new URLSearchParams( { rest_route: route, ...query } ) }`, home );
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
				`${ this.home } answers ${ args[ 0 ] } with status ${ status } and no JSON. Give the home page of a WordPress whose REST API is on, or an export.`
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
