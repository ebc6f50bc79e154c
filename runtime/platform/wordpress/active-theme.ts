/** Asks WordPress what it has made of the active theme's `theme.json`, from any page of a user who is logged in. */
import { request } from '../../shared/leaving';
import type { Fields } from '../../shared/values';

export interface ActiveTheme {
	/** Its own name, and the folders of the theme and of its parent. */
	names: string[];
	/** The settings and the styles, together with WordPress's defaults and without the user's. */
	data: Fields;
}

function findAjaxUrl(): URL | undefined {
	const own: unknown = Reflect.get( window, 'ajaxurl' );
	const link = document.querySelector< HTMLAnchorElement >( '#wp-admin-bar-site-name > a' );
	if ( document.body?.matches( '.wp-admin' ) && typeof own === 'string' ) {
		return new URL( own, location.href );
	}
	return link ? new URL( 'admin-ajax.php', link.href ) : undefined;
}

async function read( url: URL, nonce?: string ): Promise< string > {
	const headers = nonce ? { 'X-WP-Nonce': nonce } : undefined;
	const response = await request( url, { headers, cache: 'no-store', priority: 'low' } );
	if ( ! response.ok ) {
		throw new Error( `${ url } answered with status ${ response.status }` );
	}
	return response.text();
}

/** @return Nothing for a visitor. It rejects if the site refuses. */
export async function fetchActiveTheme(): Promise< ActiveTheme | undefined > {
	const ajaxUrl = findAjaxUrl();
	if ( ajaxUrl?.origin !== location.origin ) {
		return undefined;
	}
	const nonce = await read( new URL( '?action=rest-nonce', ajaxUrl ) );
	const get = async ( route: string ) =>
		JSON.parse( await read( new URL( `../?rest_route=/wp/v2/${ route }`, ajaxUrl ), nonce ) );
	const [ theme ] = await get( 'themes&status=active&_fields=name,stylesheet,template' );
	return {
		names: [ theme.name.raw, theme.stylesheet, theme.template ],
		data: await get( `global-styles/themes/${ encodeURIComponent( theme.stylesheet ) }` ),
	};
}
