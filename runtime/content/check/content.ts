/** Carries posts from the old version's page to the new one's, and turns the verdicts into harms. */
import * as verdict from '../verdict';
import { blocksIn, keyOf, type Reading, type StoredBlock, type Verdict } from '../verdict';
import { diffMarkup } from '../verdict/markup-diff';
import { wp } from '../../platform/wordpress';
import { markupOf, parseSilently } from '../../platform/wordpress/markup';
import type { Harm, Judgement, Post } from './protocol';

/** Blocks that are alike are read and judged once. */
interface Stored {
	raw: StoredBlock;
	reading: Reading;
	/** The post of each copy. */
	posts: number[];
}

interface Batch {
	blocks: Stored[];
	skipped: Judgement[ 'skipped' ];
}

function storedBlocksOf( { content, patterns }: Post ): StoredBlock[] | undefined {
	const blocks = blocksIn( content );
	const overridden = blocks?.flatMap( ( use ) => {
		const pattern = use.blockName === 'core/block' && patterns?.[ `${ use.attrs?.ref }` ];
		return pattern ? verdict.overriddenBlocks( use, blocksIn( pattern ) ?? [] ) : [];
	} );
	return blocks?.concat( overridden! );
}

export async function read( posts: Post[], names: string[] ): Promise< string > {
	const wanted = new Set( names );
	const byKey = new Map< string, Stored >();
	const skipped: Batch[ 'skipped' ] = [];
	posts.forEach( ( it, post ) => {
		const blocks = storedBlocksOf( it );
		if ( it.unread || ! blocks ) {
			const reason = it.unread ?? `has blocks nested more than ${ verdict.MAX_DEPTH } deep`;
			skipped.push( { post, reason } );
		}
		for ( const raw of blocks?.filter( ( { blockName } ) => wanted.has( blockName! ) ) ?? [] ) {
			const key = keyOf( raw );
			if ( ! byKey.has( key ) ) {
				byKey.set( key, { raw, reading: verdict.read( raw ), posts: [] } );
			}
			byKey.get( key )!.posts.push( post );
		}
	} );
	return JSON.stringify( { blocks: [ ...byKey.values() ], skipped } satisfies Batch );
}

/** The stored block beside what the next save would store. */
function explainLoss( raw: StoredBlock ): string[] {
	const [ stored, saved ] = [
		markupOf( raw ),
		wp().blocks!.serialize( parseSilently( [ raw ] ) ),
	];
	const isSame = stored.replace( /\s/g, '' ) === saved.replace( /\s/g, '' );
	return isSame ? [] : diffMarkup( stored, saved );
}

function harmsOf( { kind, losses }: Verdict ): Array< Omit< Harm, 'block' | 'post' > > {
	switch ( kind ) {
		case 'invalid':
			return [ { kind, message: 'becomes invalid' } ];
		case 'unregistered':
			return [ { kind, message: 'is no longer registered' } ];
		default:
			return losses.map( ( loss ) => ( {
				kind: 'lost',
				attribute: loss.attribute,
				message: `loses ${ verdict.describeLoss( loss ) }`,
			} ) );
	}
}

export async function judge( text: string ): Promise< Judgement > {
	const { blocks, skipped }: Batch = JSON.parse( text );
	const judgement: Judgement = { harms: [], counts: {}, outdated: [], skipped };
	const explained = new Set< string >();
	const bySize = blocks
		.map( ( it ) => ( { ...it, input: markupOf( it.raw ) } ) )
		.sort( ( a, b ) => a.input.length - b.input.length );

	for ( const { raw, reading, posts, input } of bySize ) {
		const block = raw.blockName!;
		const counts = ( judgement.counts[ block ] ??= {
			valid: 0,
			migrated: 0,
			alreadyInvalid: 0,
		} );
		const now = verdict.judge( raw, reading );
		const harms = harmsOf( now );
		if ( ! harms.length ) {
			// An override's block is counted with its pattern.
			counts[ now.kind === 'valid' ? 'valid' : 'migrated' ] += raw.overrides
				? 0
				: posts.length;
		} else if ( reading.kind === 'invalid' || reading.kind === 'unregistered' ) {
			counts.alreadyInvalid += posts.length;
			continue;
		}
		for ( const post of new Set( posts ) ) {
			if ( now.isOutdated ) {
				const isNew = reading.kind !== 'migrated';
				judgement.outdated.push( { block, post, missed: now.missedByPhp, isNew } );
			}
			for ( const harm of harms ) {
				const key = JSON.stringify( [ block, harm.kind, harm.attribute ] );
				const explain = { invalid: verdict.explainInvalid, lost: explainLoss }[
					harm.kind as string
				];
				const shown = explained.has( key )
					? {}
					: { input, difference: raw.overrides ? [] : ( explain?.( raw ) ?? [] ) };
				explained.add( key );
				judgement.harms.push( { ...harm, ...shown, block, post } );
			}
		}
	}
	return judgement;
}
