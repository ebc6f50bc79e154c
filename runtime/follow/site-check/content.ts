/** Keeps a copy of the site's stored blocks, and downloads again only what may have changed. */
import type { BlockFormat } from '../../swap/editor/block-format';
import { nameOf } from '../../developer/notices/stored-blocks';
import { blocksIn, keyOf, MAX_DEPTH, type StoredBlock, type Verdict } from '../../content/verdict';
import {
	findSources,
	get,
	isFromFile,
	markupOf,
	type Item,
	type Place,
	type Source,
} from '../../platform/wordpress/stored-content';
import type { Baseline, Baselines } from './baseline';
import { pace } from './pace';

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
	raw: StoredBlock;
	/** The code that the page had when this was stored, if that was after the first download. */
	writer?: BlockFormat;
	baseline?: Baseline;
	/** By the last check that reached it, which a newer one may have overtaken. */
	judged?: { verdict: Verdict; format: BlockFormat };
}

export interface Post {
	type: string;
	id: Item[ 'id' ];
	/** Unique on the site. */
	key: string;
	slug?: string;
	place: Place;
	/** Nested blocks too. */
	instances: Instance[];
	isTooDeep: boolean;
	/** It comes from a file, which has been edited since the page loaded. */
	isEdited: boolean;
	baselines?: Baselines;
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
/** The code that was running when the content that the next download finds was stored. */
let writer: BlockFormat | undefined;
/** The names of the templates and patterns that have been saved, without their extensions. */
const savedNames = new Set< string | undefined >();

export function noteWriter( format: BlockFormat ): void {
	writer = format;
}

const copyOf = ( source: Source ): Copy =>
	copies.find( ( it ) => it.source.path === source.path && it.source.type === source.type ) ?? {
		source,
		posts: new Map(),
		trustedUntil: 0,
	};

const ownMarkupOf = ( { blockName, attrs, innerHTML }: StoredBlock ) =>
	JSON.stringify( [ blockName, attrs, innerHTML.trim() ] );

function store( { source, posts, listed }: Copy, item: Item ): void {
	const { type } = source;
	const id = item.id ?? item.name;
	const before = posts.get( id );
	const earlier = new Map( before?.instances.map( ( it ) => [ ownMarkupOf( it.raw ), it ] ) );
	const blocks = blocksIn( markupOf( item ) ?? '' );
	let hasNewBlocks = false;
	const instances = ( blocks ?? [] ).map( ( raw ): Instance => {
		const known = earlier.size ? earlier.get( ownMarkupOf( raw ) ) : undefined;
		hasNewBlocks ||= !! listed && ! known;
		// Its inner blocks may have changed.
		const isSame = known && keyOf( known.raw ) === keyOf( raw );
		return isSame ? { ...known } : { raw, writer: known ? known.writer : listed && writer };
	} );
	const slug = item.slug ?? item.name;
	// If a save comes before the first download, only the file's name tells what it was to.
	const isSaved = savedNames.has( slug?.split( '/' ).at( -1 ) );
	const isEdited =
		isFromFile( source, item ) && ( hasNewBlocks || isSaved || !! before?.isEdited );
	const [ key, place ] = [ `${ type } ${ id }`, source.placeOf( item ) ];
	const post = { type, id, key, slug, place, instances, isTooDeep: ! blocks, isEdited };
	posts.set( id, Object.assign( before ?? post, post ) );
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

/** A user who may not edit a post type is told that the statuses in the query are invalid. */
async function explain( error: unknown ): Promise< string > {
	const { status, message } = error as Response & Error;
	const body = error instanceof Response ? await error.text().catch( () => '' ) : '';
	const isRefused =
		status === 401 || status === 403 || body.includes( '"rest_forbidden_status"' );
	return isRefused ? 'not allowed' : ( message ?? `status ${ status }` );
}

async function refresh( copy: Copy ): Promise< void > {
	const { source, posts } = copy;
	copy.trustedUntil = source.writers ? performance.now() + TRUSTED_MS : Infinity;
	copy.failure = source.path ? undefined : 'not allowed';
	try {
		if ( source.path && ! ( await downloadModified( copy ) ) ) {
			const { ids, isPastLimit, ...listed } = await download( copy );
			posts.forEach( ( { id } ) => ids.has( id ) || posts.delete( id ) );
			Object.assign( copy, { listed, isPastLimit } );
		}
	} catch ( error ) {
		copy.failure = await explain( error );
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

const tooDeepIn = ( { posts }: Copy ): string[] =>
	[ ...posts.values() ]
		.filter( ( it ) => it.isTooDeep )
		.map(
			( { place } ) =>
				`${ nameOf( place ) } (its blocks are nested more than ${ MAX_DEPTH } deep)`
		);

/** Whether the site is known to have nothing of this type with this slug. */
export function lacks( type: string, slug: string ): boolean {
	const copy = copies.find( ( it ) => it.source.type === type );
	return (
		!! copy?.listed &&
		! copy.failure &&
		! [ ...copy.posts.values() ].some( ( it ) => it.slug === slug )
	);
}

export function noteSavedFiles( files: string[] ): void {
	for ( const file of files ) {
		const [ , name ] =
			/(?:^|\/)(?:templates|parts|patterns)\/(?:.*\/)?([^/]+)\.(?:html|php)$/.exec( file ) ??
			[];
		if ( name ) {
			savedNames.add( name );
		}
	}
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
 * @param onlyFiles Whether templates and patterns are enough.
 * @return Every post, template, widget and pattern, and a phrase for each part that could not be read.
 */
export async function readSite( onlyFiles: boolean ): Promise< { posts: Post[]; gaps: string[] } > {
	const gaps: string[] = [];
	try {
		if ( ! knowsSources ) {
			knowsSources = true;
			copies = ( await findSources() ).map( copyOf );
		}
	} catch ( error ) {
		knowsSources = false;
		gaps.push( `the list of post types (${ await explain( error ) })` );
	}
	for ( const copy of copies.filter( ( it ) => ! onlyFiles || it.source.hasFiles ) ) {
		if ( copy.failure || performance.now() > copy.trustedUntil ) {
			await refresh( copy );
		}
	}
	return {
		posts: copies.flatMap( ( { posts } ) => [ ...posts.values() ] ),
		gaps: [ ...gaps, ...copies.flatMap( gapOf ), ...copies.flatMap( tooDeepIn ) ],
	};
}
