import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import type { SourceFolders } from '../compile/source-folders';

/** These say what is built, or are copied. */
const DECIDES_THE_BUILD = /(\.php|(^|[\\/])(block|assets|package)\.json)$/;

export const mayBePlain = ( file: string ): boolean => ! DECIDES_THE_BUILD.test( file );

/**
 * Tells the usual save, of files that are already built, from any other change. If a file was added
 * beside such an edit, `SourceFolders` finds it afterwards and has the bundler build again.
 */
export class PlainEdits {
	/** Whether the build that is running follows such a save. */
	isCurrent = false;
	/** Whether it also need not search the source folders, since it would find what the last search found. */
	skipsSearch = false;

	constructor( private readonly sources: SourceFolders ) {}

	covers( file: string ): boolean {
		return this.sources.folders.some( ( folder ) =>
			path.resolve( file ).startsWith( folder + path.sep )
		);
	}

	apply( compiler: Compiler ): void {
		const { sources } = this;
		let last: Compilation | undefined;

		compiler.hooks.watchRun.tap( 'BlockRefresh', ( { modifiedFiles = [], removedFiles } ) => {
			// For an edit the bundler also names each folder that it watches above the file, as it does
			// those of `require.context` and of Tailwind. For a new file it names only those.
			const files = [ ...modifiedFiles ].filter(
				( it ) => ! last?.contextDependencies.has( it ) && ! sources.folders.includes( it )
			);
			this.isCurrent =
				! removedFiles?.size &&
				last?.errors.length === 0 &&
				files.length > 0 &&
				files.every( ( file ) => mayBePlain( file ) && last?.fileDependencies.has( file ) );
			this.skipsSearch = this.isCurrent && sources.isListed;
			if ( ! this.skipsSearch ) {
				sources.noteSearch();
			}
			last = undefined;
		} );
		compiler.hooks.afterEmit.tap(
			'BlockRefresh',
			( compilation ) => void ( last = compilation )
		);
	}
}
