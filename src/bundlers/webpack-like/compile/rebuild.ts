import fs from 'node:fs';
import type { Compiler } from 'webpack';

/**
 * Returns a function that has the bundler build again for files that its watcher has not reported.
 * Both bundlers trust their watcher over the disk, so they are given what it should have said.
 */
export function createRebuilder( compiler: Compiler ): ( files: string[] ) => void {
	const unreported: string[] = [];
	compiler.hooks.watchRun.tap( { name: 'BlockRefresh', stage: -30 }, () => {
		const files = unreported.splice( 0 );
		if ( ! files.length ) {
			return;
		}
		const [ present, gone ] = [ true, false ].map( ( exists ) =>
			files.filter( ( file ) => fs.existsSync( file ) === exists )
		);
		compiler.modifiedFiles = new Set( [ ...( compiler.modifiedFiles ?? [] ), ...present ] );
		compiler.removedFiles = new Set( [ ...( compiler.removedFiles ?? [] ), ...gone ] );
		compiler.fileTimestamps = undefined;
		compiler.contextTimestamps = undefined;
		compiler.inputFileSystem?.purge?.();
	} );
	return ( files ) => {
		unreported.push( ...files );
		compiler.watching?.invalidate();
	};
}
