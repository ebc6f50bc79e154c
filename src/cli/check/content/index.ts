// Streams the posts that `check` judges: from a value of `--content`, and from the project itself.
import type { Post } from '../../../../runtime/content/check/protocol';
import { readFiles } from './files';
import type { Entry } from './entry';
import { isUrl } from './rest';
import { readSite } from './site';

export { readProject, type RunningProject } from './project';

/** How much content goes to a page at once. */
const BATCH_CHARACTERS = 500_000;
const HAS_BLOCKS = /<!--\s+wp:/;
/** The start of a synced pattern's use, up to the end of its comment. */
const PATTERN_USE = /<!--\s+wp:(?:core\/)?block\s+(\{[^>]*)/g;

/** The ids of the synced patterns in which this markup overrides something. */
const overriddenPatterns = ( content: string ): string[] =>
	[ ...content.matchAll( PATTERN_USE ) ].flatMap( ( [ , json ] ) =>
		json.includes( '"content"' ) ? ( /"ref":\s*"?(\d+)/.exec( json )?.[ 1 ] ?? [] ) : []
	);

/** A pattern may come after a post that overrides it, so those posts wait until the end. */
async function* withPatterns( entries: AsyncIterable< Entry > ): AsyncIterable< Post > {
	const patterns = new Map< string, string >();
	const waiting: Array< [ Post, string[] ] > = [];
	for await ( const { patternId, ...post } of entries ) {
		if ( patternId ) {
			patterns.set( patternId, post.content );
		}
		const ids = overriddenPatterns( post.content );
		if ( ids.length ) {
			waiting.push( [ post, ids ] );
		} else if ( post.unread || HAS_BLOCKS.test( post.content ) ) {
			yield post;
		}
	}
	for ( const [ post, ids ] of waiting ) {
		const known = ids.filter( ( id ) => patterns.has( id ) );
		yield {
			...post,
			patterns: Object.fromEntries( known.map( ( id ) => [ id, patterns.get( id )! ] ) ),
		};
		for ( const id of new Set( ids.filter( ( it ) => ! patterns.has( it ) ) ) ) {
			const unread = `overrides the synced pattern ${ id }, which is not part of the content`;
			yield { place: post.place, content: '', unread };
		}
	}
}

/** @param source A site's URL, a file or a folder. A fault is a `UserError` of one line, with the fix. */
export const readContent = ( source: string, env: NodeJS.ProcessEnv ): AsyncIterable< Post > =>
	withPatterns( isUrl( source ) ? readSite( source, env ) : readFiles( source ) );

export async function* inBatches< Each extends Post >(
	posts: AsyncIterable< Each > | Each[]
): AsyncGenerator< Each[] > {
	let [ batch, size ] = [ [] as Each[], 0 ];
	for await ( const post of posts ) {
		batch.push( post );
		size += post.content.length + post.place.length;
		if ( size >= BATCH_CHARACTERS ) {
			yield batch;
			[ batch, size ] = [ [], 0 ];
		}
	}
	if ( batch.length ) {
		yield batch;
	}
}
