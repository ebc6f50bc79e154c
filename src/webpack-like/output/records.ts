import fs from 'node:fs';
import path from 'node:path';
import type { Compiler } from 'webpack';
import type { Target } from '../target';
import { updatesFolder } from '../compile/shared-runtime';

/**
 * Keeps webpack's records between runs, so that the first build after a restart is a hot update
 * for the pages still open. `recordsPath` would do it in the dev server's memory, not on disk.
 */
export function keepRecords( compiler: Compiler, target: Target ): void {
	const file = path.join(
		target.root,
		'node_modules',
		'.cache',
		'wp-block-refresh',
		`${ target.id }.json`
	);

	compiler.hooks.readRecords.tap( 'BlockRefresh', () => {
		fs.rmSync( path.join( compiler.outputPath, updatesFolder( target ) ), {
			recursive: true,
			force: true,
		} );
		try {
			compiler.records = JSON.parse( fs.readFileSync( file, 'utf8' ) );
		} catch {
			// A first run. Open pages reload instead.
		}
	} );

	const save = () => {
		try {
			fs.mkdirSync( path.dirname( file ), { recursive: true } );
			fs.writeFileSync( file, JSON.stringify( compiler.records ) );
		} catch {
			// A read-only `node_modules` costs a reload after a restart, and no more.
		}
	};
	compiler.hooks.afterDone.tap( 'BlockRefresh', () => setImmediate( save ) );
}
