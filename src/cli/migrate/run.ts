// What every kind of content shares in one run: the editor that plans, the backup and the report.
import type { Post } from '../../../runtime/content/check/protocol';
import type { Plan, Source } from '../../../runtime/content/migrate/protocol';
import { mentionsBlock } from '../../shared/block-comments';
import { inBatches } from '../check/content';
import type { Backup } from './backup';
import type { Report } from './report';

export interface Run {
	/** The stored names of the blocks to migrate. */
	names: string[];
	plan( posts: Source[] ): Promise< Plan[] >;
	/** Missing without `--write`, and then nothing is written. */
	backup?: Backup;
	report: Report;
}

/** Gives each post in order, with a plan if it has to change. It reports all that stays as it is. */
export async function* withPlans< Each extends Post & Source >(
	posts: AsyncIterable< Each > | Each[],
	{ names, plan, report }: Run
): AsyncIterable< [ Each, Required< Plan >? ] > {
	for await ( const batch of inBatches( posts ) ) {
		const wanted = batch.filter( ( it ) => mentionsBlock( it.content, names ) );
		const plans = await plan( wanted.map( ( { content, isPhp } ) => ( { content, isPhp } ) ) );
		const byPost = new Map( wanted.map( ( it, index ) => [ it, plans[ index ] ] ) );
		for ( const post of batch ) {
			const { content, changed = [], left = [] } = byPost.get( post ) ?? {};
			left.forEach( ( it ) => report.leave( post.place, it ) );
			if ( post.unread ) {
				report.note( `${ post.place } ${ post.unread }.` );
			} else {
				report.noteRead();
			}
			yield [ post, content === undefined ? undefined : { content, changed, left } ];
		}
	}
}
