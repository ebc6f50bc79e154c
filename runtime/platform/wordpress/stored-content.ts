/** The places where WordPress stores block markup, as its REST API offers them. */
import type { Fields } from '../../shared/values';
import { apiFetch, useMiddleware } from './core-data';

/** One post, template, widget or pattern, as a message names it. */
export interface Place {
	/** The words before the title, such as "the pattern ". Posts and pages have no prefix. */
	prefix: string;
	title: string;
	/** Its screen, relative to `wp-admin/`. */
	url: string;
}

export interface Item {
	id: string | number;
	name?: string;
	slug?: string;
	/** Of a template, `custom` if the database overrides its file. */
	source?: string;
	status?: string;
	title?: string | { raw?: string };
	content?: string | { raw?: string };
	instance?: { raw?: { content?: string } };
}

/** A route that lists content of one kind. */
export interface Source {
	/** The post type, or `widget` or `pattern`. */
	type: string;
	/** In the plural. */
	label: string;
	/** The route's path and query. It is absent if the user is known to have no access. */
	path?: string;
	/** Whether the route has pages, and can list what was modified after some time. */
	isPaged?: boolean;
	/** Whether its content may come from files. */
	hasFiles?: boolean;
	/** The routes that write to it. Patterns have none, as they come from files. */
	writers?: RegExp;
	placeOf( item: Item ): Place;
}

interface PostType {
	slug: string;
	name: string;
	rest_base: string;
	rest_namespace: string;
}

/** WordPress's own post types whose content is not block markup. */
const WITHOUT_BLOCKS = /^(attachment|nav_menu_item|wp_global_styles|wp_font_fa(ce|mily))$/;
const STORES_NO_CONTENT = /^(GET|HEAD|OPTIONS) |autosaves|block-renderer|users\/me|wp-sync/i;
const NOUNS: Record< string, string | undefined > = {
	wp_block: 'pattern',
	wp_navigation: 'menu',
	wp_template: 'template',
	wp_template_part: 'template part',
};

const rawOf = ( field: Item[ 'title' ] ) => ( typeof field === 'string' ? field : field?.raw );

export const markupOf = ( item: Item ): string | undefined =>
	rawOf( item.content ?? item.instance?.raw?.content );

export const isFromFile = ( { hasFiles }: Source, item: Item ): boolean =>
	!! hasFiles && item.source !== 'custom';

const place = ( noun: string | undefined, item: Item, url: string ): Place => ( {
	prefix: noun ? `the ${ noun } ` : '',
	title: rawOf( item.title ) || ( noun === 'widget' ? `${ item.id }` : `#${ item.id }` ),
	url,
} );

function screenOf( type: string, { id, status }: Item ): string {
	if ( status === 'trash' ) {
		return `edit.php?post_status=trash&post_type=${ type }`;
	}
	return /^wp_(template|navigation)/.test( type )
		? `site-editor.php?postType=${ type }&postId=${ encodeURIComponent( id ) }&canvas=edit`
		: `post.php?post=${ id }&action=edit`;
}

/**
 * Each request for widgets runs `retrieve_widgets()`, which moves the widgets of areas that the theme
 * lacks to the inactive ones. So they are read only where the Widgets screen, which does the same,
 * is on offer. A user who has the Appearance menu without it has a theme with no widget areas.
 */
function widgetSources(): Source[] {
	const hasScreen = document.querySelector( '#adminmenu [href="widgets.php"]' );
	if ( ! hasScreen && document.getElementById( 'menu-appearance' ) ) {
		return [];
	}
	const path = hasScreen ? '/wp/v2/widgets?context=edit&_fields=id,instance' : undefined;
	const placeOf = ( item: Item ) => place( 'widget', item, 'widgets.php' );
	return [
		{ type: 'widget', label: 'Widgets', path, writers: /widgets|sidebars|batch/, placeOf },
	];
}

/** Rejects with the response if the site refuses. */
export async function get< Body >( path: string, method = 'GET' ) {
	// Polylang limits a request to the language of the open post, unless it has a `url`. WordPress
	// replaces that with the one for the path.
	const options = { path, url: '', method, parse: false, priority: 'low' };
	const response = ( await apiFetch( options ) ) as Response;
	const { headers } = response;
	return {
		body: ( await response.json() ) as Body,
		total: Number( headers.get( 'X-WP-Total' ) ),
		/** By the server's clock. */
		time: Date.parse( headers.get( 'Date' )! ) || Date.now(),
	};
}

interface Route {
	endpoints: Array< { args: { status?: { items?: { enum?: string[] } } } } >;
}

/**
 * The route for statuses leaves out the internal ones, which a status is by default. Alone, `any`
 * leaves out those and the trash, but it adds the statuses that are no longer registered.
 */
async function findStatuses( path: string ): Promise< string[] > {
	const { body } = await get< Route >( `${ path }?_fields=endpoints`, 'OPTIONS' );
	const statuses = body.endpoints[ 0 ].args.status?.items?.enum;
	if ( ! statuses ) {
		throw new Error( 'the site does not list its post statuses' );
	}
	return statuses.filter( ( it ) => it !== 'auto-draft' );
}

/** Whether PHP renders blocks of this type. */
export const isDynamic = ( name: string ): Promise< boolean > =>
	get< Fields >( `/wp/v2/block-types/${ name }?_fields=is_dynamic` ).then(
		( { body } ) => !! body.is_dynamic,
		() => false
	);

export async function findSources(): Promise< Source[] > {
	// The `edit` context would leave out the types that the user may not edit, which we have to name.
	const types = await get< Record< string, PostType > >( '/wp/v2/types' );
	// Each route for posts takes the same statuses, and every site has the one for synced patterns.
	const statuses = await findStatuses( '/wp/v2/blocks' );
	const postTypes = Object.values( types.body )
		.filter( ( { slug } ) => ! WITHOUT_BLOCKS.test( slug ) )
		.map( ( { slug, name, rest_base: base, rest_namespace: namespace } ): Source => {
			const isPaged = ! /^wp_template(_part)?$/.test( slug );
			return {
				type: slug,
				label: name,
				path:
					`/${ namespace }/${ base }?context=edit&_fields=id,status,title.raw,content.raw` +
					( isPaged ? `&orderby=id&status=${ statuses }` : ',slug,source' ),
				isPaged,
				hasFiles: ! isPaged,
				// Asking which posts have changed downloads no others, so any write is reason enough.
				writers: isPaged ? /./ : /template|batch/,
				placeOf: ( item ) => place( NOUNS[ slug ], item, screenOf( slug, item ) ),
			};
		} );
	const patterns: Source = {
		type: 'pattern',
		label: 'Registered patterns',
		hasFiles: true,
		path: '/wp/v2/block-patterns/patterns?_fields=name,title,content',
		placeOf: ( item ) => place( 'pattern', item, 'site-editor.php?postType=wp_block' ),
	};
	return [ ...postTypes, ...widgetSources(), patterns ];
}

/** Calls back with the route whenever this editor, or one in another tab, has saved something. */
export function onContentSaved( listener: ( route: string ) => void ): void {
	const channel = new BroadcastChannel( 'wp-block-refresh/saved' );
	channel.onmessage = ( { data } ) => listener( data );
	useMiddleware( ( options, next ) => {
		const { method = 'GET', path, url } = options;
		const route = String( path ?? url );
		const reply = next( options );
		if ( ! STORES_NO_CONTENT.test( `${ method } ${ route }` ) ) {
			const announce = () => ( channel.postMessage( route ), listener( route ) );
			// Whoever made the request deals with its failure.
			Promise.resolve( reply ).then( announce, () => {} );
		}
		return reply;
	} );
}
