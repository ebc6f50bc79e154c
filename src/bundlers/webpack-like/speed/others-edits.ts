// wp-scripts has the bundler watch the whole source folder, in order to find new blocks. So in a project
// with several configs, an edit for one of them would have all the others build too.
import type { Compilation, Compiler } from 'webpack';
import type { SourceFolders } from '../compile/source-folders';
import { mayBePlain } from './plain-edits';
import { forEachWatcher } from './watchers';

/** An editor's temporary file has come and gone by then, and the page has its update. */
const SETTLE_MS = 100;

/**
 * Passes on the events of a source folder only if a file has come or gone. A file that is built has its own.
 *
 * @param mayCopy A plugin that we do not know may count on a build after any edit, to copy the file.
 *                Its config then builds a moment later.
 */
export function ignoreOthersEdits(
	compiler: Compiler,
	sources: SourceFolders,
	mayCopy: boolean
): void {
	/** Those that nothing else depends on. Tailwind 3 does, and needs to hear of every edit. */
	let folders: string[] = [];
	let last: Compilation | undefined;
	let timer: NodeJS.Timeout | undefined;

	// Before `skipOnPlainEdits` adds them.
	compiler.hooks.afterCompile.tap( { name: 'BlockRefresh', stage: 999 }, ( compilation ) => {
		if ( compilation.compiler === compiler ) {
			const { contextDependencies, errors } = ( last = compilation );
			folders = sources.folders.filter(
				( it ) => ! errors.length && ! contextDependencies.has( it )
			);
		}
	} );
	compiler.hooks.watchRun.tap( 'BlockRefresh', () => {
		last = undefined;
		clearTimeout( timer );
	} );

	forEachWatcher( compiler, ( watcher ) => {
		const pass = watcher._onChange?.bind( watcher );
		watcher._onChange = ( ...event ) => {
			const [ item, time, file = item ] = event;
			if ( ! folders.includes( item ) || ! sources.isListed || ! mayBePlain( file ) ) {
				return pass?.( ...event );
			}
			const isEdit = time && item !== file && sources.has( file );
			const isNeeded = mayCopy && ! last?.fileDependencies.has( file );
			if ( isNeeded || ! isEdit ) {
				clearTimeout( timer );
				// If a build comes first, `SourceFolders` finds a file that it has missed.
				const look = () => ( isNeeded || ! sources.isUnchanged() ) && pass?.( ...event );
				timer = setTimeout( look, SETTLE_MS ).unref();
			}
		};
	} );
}
