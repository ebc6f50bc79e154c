// Builds dist/. Types are checked by `npm run typecheck`, not here.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath( new URL( '..', import.meta.url ) );
const tsc = createRequire( import.meta.url ).resolve( 'typescript/bin/tsc' );

export function build( outDir = path.join( root, 'dist' ) ) {
	const compile = ( ...flags ) =>
		execFileSync( process.execPath, [ tsc, '--noCheck', '--outDir', outDir, ...flags ], {
			cwd: root,
			stdio: 'inherit',
		} );

	// A package must hold no stale file. Other builds leave the folder usable while they run.
	if ( process.env.npm_lifecycle_event === 'prepare' ) {
		rmSync( outDir, { recursive: true, force: true } );
	}
	compile();

	// Browser code ships bundled: webpack copies it into every entry, and pays for each module.
	const bundle = ( entry, outfile, options ) =>
		buildSync( {
			absWorkingDir: root,
			entryPoints: [ entry ],
			outfile: path.join( outDir, 'runtime', outfile ),
			bundle: true,
			// A linked copy of the package lies outside node_modules, where compilers reach it.
			banner: { js: '// @block-refresh skip' },
			target: 'es2022',
			logLevel: 'error',
			...options,
		} );
	const entries = path.join( root, 'runtime', 'entries' );
	for ( const file of readdirSync( entries ) ) {
		const { name, ext } = path.parse( file );
		const isModule = ext === '.mts';
		bundle( path.join( entries, file ), name + ( isModule ? '.mjs' : '.js' ), {
			format: isModule ? 'esm' : 'cjs',
		} );
	}
}

if ( process.argv[ 1 ] === fileURLToPath( import.meta.url ) ) {
	build( process.argv[ 2 ] && path.resolve( process.argv[ 2 ] ) );
}
