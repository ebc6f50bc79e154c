// A bundler's plugin may copy the same files into the build after every save, behind our writer's back.
import path from 'node:path';
import type { Project } from '../../project';
import { shortHash, stateOf } from '../../shared/file-state';
import { isInside } from '../../shared/paths';
import { readIfSmall } from './describe';
import type { FileTree } from './tree';

const MADE_BY_BUNDLER = /\.(m?js|css|map|asset\.php)$/;
/** Any further copy counts as a save the first time that it is written, and no later. */
const MAX_FILES = 1000;

/**
 * The hashes of such files as an earlier run has left them.
 *
 * @param since A file that has changed since this time is left out, as pages have yet to hear of that.
 */
export function hashCopies( tree: FileTree, { root, builds }: Project, since: number ) {
	// With `build/editor` as a config's output, the copies may be in `build/blocks`.
	const folders = builds
		.map( ( { outputFolder: it } ) =>
			path.dirname( it ) === root ? it : path.dirname( it )
		)
		.filter( ( it ) => isInside( root, it ) );
	return tree
		.filesIn( ( it ) => folders.some( ( folder ) => isInside( folder, it ) ) )
		.filter( ( it ) => ! MADE_BY_BUNDLER.test( it ) )
		.slice( 0, MAX_FILES )
		.flatMap( ( file ) => {
			const content = readIfSmall( file );
			const isOld = ( stateOf( file )?.ctimeMs ?? since ) < since;
			return content && isOld ? [ [ file, shortHash( content ) ] as const ] : [];
		} );
}
