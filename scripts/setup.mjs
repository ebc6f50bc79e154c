// Makes a fresh clone ready. It imports no package, since none may be installed yet.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath( new URL( '..', import.meta.url ) );

export const step = ( text ) => console.log( `• ${ text }…` );

function isInstalled( dir ) {
	const packagesIn = ( file ) =>
		existsSync( file ) ? JSON.parse( readFileSync( file, 'utf8' ) ).packages : {};
	const installed = packagesIn( path.join( dir, 'node_modules', '.package-lock.json' ) );
	return Object.entries( packagesIn( path.join( dir, 'package-lock.json' ) ) ).every(
		( [ name, { version, optional } ] ) =>
			! name || optional || installed[ name ]?.version === version
	);
}

function install( dir, what ) {
	if ( isInstalled( dir ) ) {
		return;
	}
	step( `Installing ${ what }` );
	const command = existsSync( path.join( dir, 'node_modules' ) ) ? 'install --no-save' : 'ci';
	// On Windows only a shell can start npm.
	const { status } = spawnSync(
		`npm ${ command } --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error`,
		{ cwd: dir, shell: true, stdio: 'inherit' }
	);
	if ( status !== 0 ) {
		process.exit( status ?? 1 );
	}
}

/** Installs what is missing and builds the package. */
export async function setUp() {
	install( root, 'the build tools' );
	install( path.join( root, 'test' ), 'wp-scripts and the test tools (a minute or two, once)' );
	step( 'Building the package' );
	const { build } = await import( './build.mjs' );
	build();
}
