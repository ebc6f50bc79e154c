// A block with a new name has no previous version, and no deprecation reaches its stored copies.
import { adviseRename, findSuccessor } from '../../shared/renamed-block';
import { findBlockNames } from './read/block';
import type { Snapshot } from './read/script';
import { attempt } from './refusal';

/** Advice for each block that seems to be renamed. With a `name`, only if that is its old or new one. */
export function adviseOnRenames( before: Snapshot, now: Snapshot, name?: string ): string[] {
	const [ old, current ] = [ before, now ].map(
		( it ) => attempt( () => findBlockNames( it ) ) ?? []
	);
	const gone = old.filter( ( it ) => ! current.includes( it ) );
	const added = current.filter( ( it ) => ! old.includes( it ) );
	// Nothing has run yet. So if one block has gone, any single new one counts as like it.
	const described = ( it: string ) => ( {
		name: it,
		attributes: gone.length > 1 ? undefined : {},
	} );
	return gone.flatMap( ( from ) => {
		const to = findSuccessor( described( from ), added.map( described ) );
		return to && ( ! name || name === from || name === to )
			? `${ from } has gone since ${ before.ref }, and no deprecation can rename a block. ${ adviseRename( from, to ) }`
			: [];
	} );
}
