// Sites hold what the last release saved, which need not be what HEAD has.
import { latestTag } from '../check/git';
import { findBlock } from './read/block';
import { commitAt } from './read/git';
import type { Snapshot } from './read/script';
import { deprecationsOf, differences, isCopyOf } from './read/version';
import { attempt } from './refusal';

/** A warning for each block that `head` has in another version than the latest tag. */
export function warnOfTag( names: string[], head: Snapshot, now: Snapshot ): string[] {
	const tag = latestTag( now.repository.root );
	if ( ! tag ) {
		return [];
	}
	const released = commitAt( now.repository, tag );
	return names.flatMap( ( name ) => {
		const warning = () => {
			const [ old, previous, current ] = [ released, head, now ].map( ( it ) =>
				findBlock( it, name )
			);
			if (
				! old ||
				! previous ||
				! current ||
				! differences( old.version, previous.version ).length
			) {
				return undefined;
			}
			const fact = `Warning: ${ name } at HEAD differs from ${ tag }, the latest tag.`;
			const isKept = [ current, ...deprecationsOf( current.settings ) ].some(
				( { version } ) => isCopyOf( version, old.version, {} )
			);
			return isKept
				? `${ fact } The block still has that version. The one at HEAD needs a deprecation only if a site has used it.`
				: `${ fact } If sites have that release, run this with --from ${ tag }.`;
		};
		return attempt( warning ) ?? [];
	} );
}
