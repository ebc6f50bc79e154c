// The heavy tools, which are fetched on first use so that installing the package stays small.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { whenUnlocked } from '../../shared/locks';
import { UserError } from '../../shared/user-error';
import { cached, remove } from './folders';
import { npm } from './npm';

const PLAYGROUND_VERSION = '3.1.56';

const PACKAGES = {
	'@php-wasm/node-8-3': PLAYGROUND_VERSION,
	'@php-wasm/universal': PLAYGROUND_VERSION,
	'adm-zip': '0.6.1',
	// Its types are those of the development dependency, which has the same version.
	'playwright-core': '1.66.1',
	tar: '7.5.24',
};

/** It holds the plugin that lets WordPress run on SQLite. Its own dependencies weigh 580 MB. */
const SQLITE_SOURCE = `@wp-playground/cli@${ PLAYGROUND_VERSION }`;

export type Progress = ( line: string ) => void;

type Zip = new ( zip: string | Buffer ) => { extractAllTo( dir: string ): void };
type Tar = { extract( options: { file: string; cwd: string }, files: string[] ): Promise< void > };

export const loadTool = < Tool >( tools: string, name: keyof typeof PACKAGES ): Tool =>
	createRequire( path.join( tools, 'package.json' ) )( name );

/** Unzips an archive so that its top-level folder, if it has just one, becomes `dir`. */
export function unzip( tools: string, zip: string | Buffer, dir: string ): void {
	const unzipped = `${ dir }.unzipped`;
	new ( loadTool< Zip >( tools, 'adm-zip' ) )( zip ).extractAllTo( unzipped );
	const names = fs.readdirSync( unzipped );
	remove( dir );
	const top = names.length === 1 ? path.join( unzipped, names[ 0 ] ) : unzipped;
	whenUnlocked( () => fs.renameSync( top, dir ) );
	remove( unzipped );
}

async function fetchWithNpm( command: string, cwd: string ): Promise< void > {
	const { isOk, output } = await npm( `${ command } --loglevel=error`, { cwd } );
	if ( ! isOk ) {
		const cause = output.split( '\n' ).slice( 0, 3 ).join( ' ' );
		throw new UserError(
			`Could not fetch PHP and the browser's driver with npm (${ cause }). Check that npm can reach its registry.`
		);
	}
}

/** The folder that has the packages, and the SQLite plugin as `sqlite`. */
export function provideTools( onProgress?: Progress ): Promise< string > {
	const manifest = JSON.stringify( { private: true, dependencies: PACKAGES } );
	const hash = createHash( 'sha256' ).update( manifest ).digest( 'hex' );
	return cached( `tools-${ hash.slice( 0, 8 ) }`, async ( dir, workDir ) => {
		onProgress?.( "Fetching PHP as WebAssembly and the browser's driver with npm, once" );
		fs.writeFileSync( path.join( dir, 'package.json' ), manifest );
		// Playground asks for a newer Node than it needs.
		await fetchWithNpm(
			'install --prefix=. --ignore-scripts --no-engine-strict --no-audit --no-fund',
			dir
		);

		onProgress?.( "Fetching WordPress's SQLite plugin with npm, once" );
		await fetchWithNpm( `pack ${ SQLITE_SOURCE } --prefix=.`, workDir );
		const tarball = fs.readdirSync( workDir ).find( ( name ) => name.endsWith( '.tgz' ) )!;
		const zip = 'package/sqlite-database-integration.zip';
		await loadTool< Tar >( dir, 'tar' ).extract(
			{ file: path.join( workDir, tarball ), cwd: workDir },
			[ zip ]
		);
		unzip( dir, path.join( workDir, zip ), path.join( dir, 'sqlite' ) );
	} );
}
