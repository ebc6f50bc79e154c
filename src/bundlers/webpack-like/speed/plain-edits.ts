import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import type { SourceFolders } from '../compile/source-folders';

const CODE = /\.([cm]?[jt]sx?|(p?c|s[ac])ss)$/;

/**
 * Tells the usual save, of scripts and styles that are already built, from any other change. If a file
 * was added beside such an edit, `SourceFolders` finds it afterwards and has the bundler build again.
 */
export class PlainEdits {
	/** Whether the build that is running follows such a save. */
	isCurrent = false;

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
			// The bundler names only the watched folder for a new file, and names it for an edit too.
			const files = [ ...modifiedFiles ].filter( ( it ) => ! sources.folders.includes( it ) );
			this.isCurrent =
				sources.isListed &&
				! removedFiles?.size &&
				last?.errors.length === 0 &&
				files.length > 0 &&
				files.every( ( file ) => CODE.test( file ) && last?.fileDependencies.has( file ) );
			if ( ! this.isCurrent ) {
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
