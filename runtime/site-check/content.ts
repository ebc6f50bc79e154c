/** Keeps a copy of the site's stored blocks, and downloads again only what may have changed. */
import type { BlockFormat } from '../editor/block-format';
import type { RawBlock } from '../wordpress';
import { splitIntoRawBlocks } from '../wordpress/markup';
import {
	findSources,
	get,
	markupOf,
	type Item,
	type Place,
	type Source,
} from '../wordpress/stored-content';
import { pace } from './pace';
import type { Verdict } from './verdict';

/** Of each post type, the newest posts are read, up to these limits. */
const MAX_POSTS = 10_000;
const MAX_CHARACTERS = 50_000_000;
const PER_PAGE = 100;
/** After this long, a check first asks which posts have changed. */
const TRUSTED_MS = 60_000;
/** A post's time counts whole seconds, and the reply is dated after its query. */
const OVERLAP_MS = 5000;

/** One stored block. */
export interface Instance {
	raw: RawBlock;
	/** It was stored after the first download, so the code that the page loaded never had to read it. */
	isNew: boolean;
	/** By the code that the page loaded. */
	atLoad?: Verdict;
	/** By the last check that finished. */
	last?: Verdict;
	/** By the last check that reached it, which a newer one may have overtaken. */
	judged?: { verdict: Verdict; format: BlockFormat };
}

export interface Post {
	id: Item[ 'id' ];
	place: Place;
	/** Nested blocks too. */
	instances: Instance[];
}

/** What we have of one source. */
interface Copy {
	source: Source;
	posts: Map< Post[ 'id' ], Post >;
	/** How many posts the site has, and when it said so by its own clock. Set by a whole download. */
	listed?: { total: number; time: number };
	trustedUntil: number;
	isPastLimit?: boolean;
	failure?: string;
}

let copies: Copy[] = [];
let knowsSources = false;

const copyOf = ( source: Source ): Copy =>
	copies.find( ( it ) => it.source.path === source.path ) ?? {
		source,
		posts: new Map(),
		trustedUntil: 0,
	};

/** What has no name is the text between blocks. */
const flatten = ( blocks: RawBlock[] ): RawBlock[] =>
	blocks.flatMap( ( block ) =>
		block.blockName ? [ block, ...flatten( block.innerBlocks ) ] : []
	);

const keyOf = ( { blockName, attrs, innerHTML }: RawBlock ) =>
	JSON.stringify( [ blockName, attrs, innerHTML.trim() ] );

/** A block that the post had before keeps its verdicts. */
function store( { source, posts, listed }: Copy, item: Item ): void {
	const id = item.id ?? item.name;
	const earlier = new Map( posts.get( id )?.instances.map( ( it ) => [ keyOf( it.raw ), it ] ) );
	const instances = flatten( splitIntoRawBlocks( markupOf( item ) ?? '' ) ).map( ( raw ) => ( {
		isNew: !! listed,
		...( earlier.size ? earlier.get( keyOf( raw ) ) : undefined ),
		raw,
		// Its inner blocks may have changed.
		judged: undefined,
	} ) );
	posts.set( id, { id, place: source.placeOf( item ), instances } );
}

/** Stores all that the source lists for a query, page by page. */
async function download( copy: Copy, query = '' ) {
	const { path, isPaged } = copy.source;
	const ids = new Set< Post[ 'id' ] >();
	let [ time, characters ] = [ 0, 0 ];
	for ( let page = 1; ; page++ ) {
		const paging = isPaged ? `${ query }&per_page=${ PER_PAGE }&page=${ page }` : '';
		const { body, total, ...reply } = await get< Item[] >( path + paging );
		time ||= reply.time;
		for ( const item of body ) {
			await pace();
			store( copy, item );
			ids.add( item.id ?? item.name );
			characters += markupOf( item )?.length ?? 0;
		}
		// A post type with no editor has no content to page through.
		if ( isPaged && body.length && body.every( ( item ) => ! item.content ) ) {
			return { ids, time, total: 0, isPastLimit: false };
		}
		const isLast = ! isPaged || page * PER_PAGE >= total;
		if ( isLast || page * PER_PAGE >= MAX_POSTS || characters >= MAX_CHARACTERS ) {
			return { ids, time, total, isPastLimit: ! isLast };
		}
	}
}

/** @return Whether the modified posts explain the site's total. A deletion or an import does not. */
async function downloadModified( copy: Copy ): Promise< boolean > {
	const { source, posts, listed } = copy;
	if ( ! listed?.total || ! source.isPaged ) {
		return false;
	}
	const known = posts.size;
	const since = new Date( listed.time - OVERLAP_MS ).toISOString();
	const { time } = await download( copy, `&modified_after=${ since }` );
	// Of two values for `_fields`, PHP takes the later.
	const { total } = await get( `${ source.path }&per_page=1&_fields=id` );
	const isExplained = total === listed.total + posts.size - known;
	if ( isExplained ) {
		copy.listed = { total, time };
	}
	return isExplained;
}

function explain( error: unknown ): string {
	const { status, message } = error as Response & Error;
	return status === 401 || status === 403 ? 'not allowed' : ( message ?? `status ${ status }` );
}

async function refresh( copy: Copy ): Promise< void > {
	const { source, posts } = copy;
	copy.trustedUntil = source.isPaged ? performance.now() + TRUSTED_MS : Infinity;
	copy.failure = source.path ? undefined : 'not allowed';
	try {
		if ( source.path && ! ( await downloadModified( copy ) ) ) {
			const { ids, isPastLimit, ...listed } = await download( copy );
			posts.forEach( ( { id } ) => ids.has( id ) || posts.delete( id ) );
			Object.assign( copy, { listed, isPastLimit } );
		}
	} catch ( error ) {
		copy.failure = explain( error );
	}
}

function gapOf( { source: { label }, posts, listed, isPastLimit, failure }: Copy ): string[] {
	// WordPress counts the posts that the user may not edit, but leaves them out of the reply.
	const unread = ( listed?.total ?? 0 ) - posts.size;
	if ( failure || unread <= 0 ) {
		return failure ? [ `${ label } (${ failure })` ] : [];
	}
	const reason = isPastLimit
		? 'past the limit of 10,000 posts or 50 MB for each post type'
		: 'not allowed';
	return [ `${ unread.toLocaleString( 'en' ) } of the ${ label } (${ reason })` ];
}

/**
 * Makes the next `readSite` ask the site what has changed.
 *
 * @param route What was written to. Without it, a file has changed, and so anything may have.
 */
export function distrustCopy( route?: string ): void {
	knowsSources &&= !! route;
	for ( const copy of copies ) {
		if ( ! route || copy.source.writers?.test( route ) ) {
			copy.trustedUntil = 0;
		}
	}
}

/**
 * Makes one request at a time, which leaves the server's other workers to the editor.
 *
 * @return Every post, template, widget and pattern, and a phrase for each part that could not be read.
 */
export async function readSite(): Promise< { posts: Post[]; gaps: string[] } > {
	const gaps: string[] = [];
	try {
		if ( ! knowsSources ) {
			knowsSources = true;
			copies = ( await findSources() ).map( copyOf );
		}
	} catch ( error ) {
		knowsSources = false;
		gaps.push( `the list of post types (${ explain( error ) })` );
	}
	for ( const copy of copies ) {
		if ( copy.failure || performance.now() > copy.trustedUntil ) {
			await refresh( copy );
		}
	}
	return {
		posts: copies.flatMap( ( { posts } ) => [ ...posts.values() ] ),
		gaps: [ ...gaps, ...copies.flatMap( gapOf ) ],
	};
}
