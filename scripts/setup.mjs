// Makes a fresh clone ready. It imports no package, since none may be installed yet.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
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

/** The files in a folder, or the file itself. The Rust crate is no part of this build. */
function filesOf( name ) {
	const file = path.join( root, name );
	if ( ! existsSync( file ) || name === path.join( 'src', 'transform', 'swc' ) ) {
		return [];
	}
	return statSync( file ).isDirectory()
		? readdirSync( file ).flatMap( ( child ) => filesOf( path.join( name, child ) ) )
		: [ name ];
}

function hashOf( ...names ) {
	const hash = createHash( 'sha256' );
	for ( const name of names.flatMap( filesOf ) ) {
		hash.update( `${ name }\0` ).update( readFileSync( path.join( root, name ) ) );
	}
	return hash.digest( 'hex' );
}

/** Builds what has changed since the last time, which the contents of the files tell. */
async function buildIfChanged() {
	const record = path.join( root, 'node_modules', '.cache', 'last-build.json' );
	const last = existsSync( record ) ? JSON.parse( readFileSync( record, 'utf8' ) ) : {};
	const sources = {
		node: hashOf( 'src', 'scripts', 'tsconfig.json', 'package.json', 'package-lock.json' ),
		runtime: hashOf( 'runtime' ),
	};
	const isNodeCurrent = last.node === sources.node && last.dist === hashOf( 'dist' );
	if ( isNodeCurrent && last.runtime === sources.runtime ) {
		return;
	}
	step( 'Building the package' );
	const { build, buildRuntime } = await import( './build.mjs' );
	( isNodeCurrent ? buildRuntime : build )();
	mkdirSync( path.dirname( record ), { recursive: true } );
	writeFileSync( record, JSON.stringify( { ...sources, dist: hashOf( 'dist' ) } ) );
}

/** Installs what is missing and builds the package. */
export async function setUp() {
	install( root, 'the build tools' );
	install( path.join( root, 'test' ), 'wp-scripts and the test tools (a minute or two, once)' );
	await buildIfChanged();
}
