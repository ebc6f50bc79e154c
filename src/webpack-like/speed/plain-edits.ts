import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';

const CODE = /\.([cm]?[jt]sx?|(p?c|s[ac])ss)$/;

/** Tells the usual save, of scripts and styles that are already built, from any other change. */
export class PlainEdits {
	/** Whether the build that is running follows such a save. */
	isCurrent = false;

	private readonly folders: string[];

	constructor( sourceFolders: string[] ) {
		this.folders = [ ...new Set( sourceFolders ) ];
	}

	covers( file: string ): boolean {
		return this.folders.some( ( folder ) =>
			path.resolve( file ).startsWith( folder + path.sep )
		);
	}

	apply( compiler: Compiler ): void {
		let listing: string | undefined;
		let last: Compilation | undefined;

		compiler.hooks.watchRun.tap( 'BlockRefresh', ( { modifiedFiles = [], removedFiles } ) => {
			// webpack names only the watched folder for a new file, and names it for an edit too.
			const files = [ ...modifiedFiles ].filter(
				( file ) => ! this.folders.includes( file )
			);
			const before = listing;
			listing = list( this.folders );

			this.isCurrent =
				listing !== undefined &&
				listing === before &&
				! removedFiles?.size &&
				last?.errors.length === 0 &&
				files.length > 0 &&
				files.every( ( file ) => CODE.test( file ) && last?.fileDependencies.has( file ) );
			last = undefined;
		} );
		compiler.hooks.afterEmit.tap( 'BlockRefresh', ( compilation ) => {
			last = compilation;
		} );
	}
}

/** Every path in the folders, or nothing if that cannot be known cheaply. */
function list( folders: string[] ): string | undefined {
	const pending = [ ...folders ];
	let listing = '';
	try {
		for ( const folder of pending ) {
			for ( const entry of fs.readdirSync( folder, { withFileTypes: true } ) ) {
				if ( entry.isSymbolicLink() || entry.name === 'node_modules' ) {
					return undefined;
				}
				const file = folder + path.sep + entry.name;
				listing += `${ file }\n`;
				if ( entry.isDirectory() ) {
					pending.push( file );
				}
			}
		}
	} catch {
		return undefined;
	}
	return listing;
}
