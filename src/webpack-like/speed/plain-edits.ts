import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';

const CODE = /\.([cm]?[jt]sx?|(p?c|s[ac])ss)$/;
const LOOK_AFTER_MS = 200;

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
		/** What the folders held when they were last searched. */
		let listing: string | undefined;
		let last: Compilation | undefined;
		let timer: NodeJS.Timeout | undefined;

		compiler.hooks.watchRun.tap( 'BlockRefresh', ( { modifiedFiles = [], removedFiles } ) => {
			clearTimeout( timer );
			// The bundler names only the watched folder for a new file, and names it for an edit too.
			const files = [ ...modifiedFiles ].filter(
				( file ) => ! this.folders.includes( file )
			);
			this.isCurrent =
				listing !== undefined &&
				! removedFiles?.size &&
				last?.errors.length === 0 &&
				files.length > 0 &&
				files.every( ( file ) => CODE.test( file ) && last?.fileDependencies.has( file ) );
			listing = this.isCurrent ? listing : list( this.folders );
			last = undefined;
		} );

		// A file may have been added beside the edit. Looking takes time, so it waits for the page.
		compiler.hooks.afterEmit.tap( 'BlockRefresh', ( compilation ) => {
			last = compilation;
			timer = setTimeout( () => {
				if ( listing !== undefined && listing !== list( this.folders ) ) {
					listing = undefined;
					compiler.watching?.invalidate();
				}
			}, LOOK_AFTER_MS ).unref();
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
