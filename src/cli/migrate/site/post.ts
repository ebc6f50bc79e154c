// A post as the REST API gives it.
import { BLOCK_COMMENT } from '../../../shared/block-comments';
import { UserError } from '../../../shared/user-error';
import type { Site } from '../../check/content/rest';
import type { Collection, Item } from '../../check/content/site';
import { hashOf } from '../backup';

/** A post type lacks those that it does not support. */
export interface Post extends Item {
	status?: string;
	slug?: string;
	author?: number;
	date?: string;
	date_gmt?: string;
	modified?: string;
	modified_gmt?: string;
	/** A template is `custom` if it is in the database. */
	source?: string;
	meta?: { _wp_ignored_hooked_blocks?: string };
}

export const FIELDS =
	'id,title.raw,content.raw,status,slug,author,date,date_gmt,modified,modified_gmt,source,meta._wp_ignored_hooked_blocks';

export const contentOf = ( post?: Item ): string => post?.content?.raw ?? '';

/** PHP reads an empty object as an empty list. */
const asPhpHasIt = ( _: string, value: unknown ) =>
	value && typeof value === 'object' && ! Object.keys( value ).length ? [] : value;

function respell( json = '{}' ): string {
	try {
		return JSON.stringify( JSON.parse( json ), asPhpHasIt );
	} catch {
		return json;
	}
}

/**
 * WordPress writes each block's comment anew, with PHP's spelling of JSON. This hash is blind to that
 * and to nothing else. Backups hold it, so it has to stay as it is.
 */
export const fingerprintOf = ( content: string ): string =>
	hashOf(
		content.replace(
			BLOCK_COMMENT,
			( _, slash = '', name: string, json?: string, voidSlash = '' ) =>
				`<!-- ${ slash }wp:${ name.replace( /^core\//, '' ) } ${ respell( json ) } ${ voidSlash }-->`
		)
	);

/** These posts as they are now, by id. The list of templates ignores the query, and has them all. */
export async function readAgain(
	site: Site,
	{ route, statuses }: Collection,
	ids: Array< Post[ 'id' ] >
): Promise< Map< Post[ 'id' ], Post > > {
	const { body, status } = await site.read< Post[] >( route, {
		...{ context: 'edit', _fields: FIELDS },
		...{ include: ids.join(), status: statuses.join(), per_page: `${ ids.length }` },
	} );
	if ( ! Array.isArray( body ) ) {
		throw new UserError(
			`${ site.home } answers ${ route } with status ${ status }. Check the login.`
		);
	}
	return new Map( body.map( ( it ) => [ it.id, it ] ) );
}
