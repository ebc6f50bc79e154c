// The posts in which a save through REST would change more than our blocks. Each reason follows the place.
import { BLOCK_COMMENT, mentionsBlock } from '../../../shared/block-comments';
import type { Site } from '../../check/content/rest';
import type { Collection, Item } from '../../check/content/site';
import { isTemplates } from './connect';
import { contentOf, fingerprintOf, type Post } from './post';

/** WordPress publishes what is due within a minute, and a request may take two. */
const DUE_MS = 300_000;
const BY_HAND = 'Save it in the editor';

export const isDraft = ( { status }: Post ): boolean => status === 'draft' || status === 'pending';

/** `wp_insert_post` puts these right as it saves. */
export function findSideEffect( site: Site, post: Post ): string | undefined {
	const wait = Date.parse( `${ post.date_gmt }Z` ) - site.time;
	if ( post.source && post.source !== 'custom' ) {
		return `comes from a file of a ${ post.source }, and is not copied to the database. Give that folder as --content`;
	}
	if ( post.status === 'future' && wait < DUE_MS ) {
		return 'is scheduled and due, so a save would publish it';
	}
	if ( post.status === 'publish' && wait >= 60_000 ) {
		return 'is published with a date in the future, so a save would unpublish it';
	}
	return post.slug === '' && ! isDraft( post )
		? 'has no slug, and a save would give it one'
		: undefined;
}

/** The editor deletes an autosave once the post is newer. */
export async function findUnsavedWork( site: Site, collection: Collection, post: Post ) {
	if ( isTemplates( collection ) ) {
		return undefined;
	}
	const { body, status } = await site.read< Post[] >(
		`${ collection.route }/${ post.id }/autosaves`,
		{
			_fields: 'modified_gmt',
		}
	);
	if ( ! Array.isArray( body ) ) {
		// A post type with no autosaves has no such route.
		return status === 404
			? undefined
			: `may have an autosave, which the site does not list (status ${ status })`;
	}
	return body.some( ( it ) => it.modified_gmt! > post.modified_gmt! )
		? `has unsaved changes in an autosave, which WordPress would discard. ${ BY_HAND }`
		: undefined;
}

const withoutAttributes = ( markup: string ) => markup.replace( BLOCK_COMMENT, '<$1$2$4>' ).trim();

/**
 * `content.raw` is not always what is stored. WordPress adds hooked blocks to it, and expands the patterns
 * in a template. A save would store those for good, and the read-back could not tell.
 *
 * @param hooked The block types that the site registers with Block Hooks.
 */
export function watchAdditions( site: Site, hooked: string[] ) {
	let patterns: Promise< string[] > | undefined;
	async function readPatterns() {
		const route = '/wp/v2/block-patterns/patterns';
		const { body } = await site.read< Array< { content: string } > >( route, {
			_fields: 'content',
		} );
		// If they are not listed, any template may have one.
		return body?.map( ( it ) => withoutAttributes( it.content ) ).filter( Boolean ) ?? [ '' ];
	}

	/** A revision is given as it is stored. */
	async function isStored( { route }: Collection, post: Post ) {
		const { body } = await site.read< Item[] >( `${ route }/${ post.id }/revisions`, {
			...{ context: 'edit', _fields: 'content.raw', per_page: '1' },
		} );
		return fingerprintOf( contentOf( body?.[ 0 ] ) ) === fingerprintOf( contentOf( post ) );
	}

	return async ( collection: Collection, post: Post ): Promise< string | undefined > => {
		const content = contentOf( post );
		const hasHooks =
			post.meta?._wp_ignored_hooked_blocks ||
			content.includes( '"ignoredHookedBlocks"' ) ||
			mentionsBlock( content, hooked );
		if (
			hasHooks &&
			( isTemplates( collection ) || ! ( await isStored( collection, post ) ) )
		) {
			return `may have blocks from Block Hooks, which a save would store. ${ BY_HAND }`;
		}
		if ( ! isTemplates( collection ) ) {
			return undefined;
		}
		const outline = withoutAttributes( content );
		return ( await ( patterns ??= readPatterns() ) ).some( ( it ) => outline.includes( it ) )
			? `may refer to a pattern, which a save would replace by a copy. ${ BY_HAND }`
			: undefined;
	};
}
