/** Reads what the site editor has stored in place of a theme's files, from an editor or from the site. */
import type { Styles } from '../../../src/shared/style-values';
import { request } from '../../shared/leaving';
import type { Fields } from '../../shared/values';
import { apiFetch, editedGlobalStyles, type Template } from './core-data';
import { isEditor } from './screen';

export const TEMPLATE_KINDS = [
	{ type: 'wp_template', route: 'templates', folder: 'templates', noun: 'template' },
	{ type: 'wp_template_part', route: 'template-parts', folder: 'parts', noun: 'template part' },
];
export type TemplateKind = ( typeof TEMPLATE_KINDS )[ number ];

/** On the site only the toolbar tells, so there is none for a user who is logged out. */
export const findAdminUrl = (): string | undefined =>
	isEditor()
		? new URL( '.', location.href ).href
		: document.querySelector< HTMLAnchorElement >(
				'#wp-admin-bar-site-name > a[href$="/wp-admin/"]'
			)?.href;

async function read< Reply >( route: string, query: string ): Promise< Reply > {
	if ( isEditor() ) {
		return apiFetch( { path: `${ route }?${ query }` } ) as Promise< Reply >;
	}
	const get = ( address: string ) =>
		request( new URL( address, findAdminUrl() ), { cache: 'no-store' } );
	const nonce = await ( await get( 'admin-ajax.php?action=rest-nonce' ) ).text();
	const response = await get(
		`../index.php?rest_route=${ route }&${ query }&_wpnonce=${ encodeURIComponent( nonce ) }`
	);
	if ( ! response.ok ) {
		throw new Error( `WordPress answered with status ${ response.status }` );
	}
	return response.json();
}

/** The template or part of this name, if the database has one that WordPress uses in place of the file. */
export async function findCustomised(
	{ route }: TemplateKind,
	slug: string
): Promise< Template | undefined > {
	const all = await read< Template[] >(
		`/wp/v2/${ route }`,
		'context=edit&_fields=id,slug,source'
	);
	return all.find( ( it ) => it.slug === slug && it.source === 'custom' );
}

/** In an editor they include what is unsaved. */
export async function readGlobalStyles(): Promise< Styles > {
	const edited = isEditor() && editedGlobalStyles();
	if ( edited ) {
		return edited;
	}
	type Theme = { _links: Record< string, Fields[] | undefined > };
	const [ theme ] = await read< Theme[] >( '/wp/v2/themes', 'status=active' );
	const [ id ] =
		/\d+$/.exec( String( theme._links[ 'wp:user-global-styles' ]?.[ 0 ].href ) ) ?? [];
	return id ? read( `/wp/v2/global-styles/${ id }`, 'context=edit' ) : {};
}

/** These are the addresses of WordPress 6.6, which later versions redirect. */
const inSiteEditor = ( query: Record< string, string > ) =>
	new URL( `site-editor.php?${ new URLSearchParams( query ) }`, findAdminUrl() ).href;

export const urlOfTemplate = ( { type }: TemplateKind, { id }: Template ): string =>
	inSiteEditor( { postType: type, postId: id, canvas: 'edit' } );

export const urlOfGlobalStyles = (): string => inSiteEditor( { path: '/wp_global_styles' } );
