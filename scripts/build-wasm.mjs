// Rebuilds swc/plugin.wasm from src/transform/swc. With --check, only tells whether that is needed.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const TARGET = 'wasm32-unknown-unknown';
const root = fileURLToPath( new URL( '..', import.meta.url ) );
const crate = path.join( root, 'src/transform/swc' );
const targetDir = path.join( crate, 'target' );
const wasm = path.join( root, 'swc/plugin.wasm' );
const stamp = path.join( crate, 'built-from.sha256' );

const list = ( folder ) => ( existsSync( folder ) ? readdirSync( folder ).sort() : [] );
const hashOf = ( files ) =>
	files
		.reduce( ( hash, file ) => hash.update( readFileSync( file ) ), createHash( 'sha256' ) )
		.digest( 'hex' );

const hashSources = () =>
	hashOf( [
		path.join( root, 'src/transform/apis.json' ),
		...[ 'Cargo.toml', 'Cargo.lock', 'build.rs' ].map( ( file ) => path.join( crate, file ) ),
		...list( path.join( crate, 'src' ) )
			.filter( ( file ) => file.endsWith( '.rs' ) )
			.map( ( file ) => path.join( crate, 'src', file ) ),
	] );
const stampFor = ( sources ) => `${ sources } sources\n${ hashOf( [ wasm ] ) } wasm\n`;

const sysrootOf = ( rustc ) =>
	spawnSync( rustc, [ '--print', 'sysroot' ], { encoding: 'utf8' } ).stdout?.trim();
const hasComponent = ( sysroot, folder ) =>
	sysroot && existsSync( path.join( sysroot, 'lib/rustlib', folder ) );

function findToolchain() {
	if ( hasComponent( sysrootOf( 'rustc' ), TARGET ) ) {
		return { cargo: 'cargo', args: [], env: {} };
	}
	// Debian's Rust has no wasm target, but can build one from the standard library's source.
	const linker = list( '/usr/bin' ).findLast( ( name ) => name.startsWith( 'wasm-ld' ) );
	if ( linker && hasComponent( sysrootOf( '/usr/bin/rustc' ), 'src/rust' ) ) {
		return {
			cargo: '/usr/bin/cargo',
			args: [ '-Zbuild-std=std,panic_abort' ],
			env: {
				RUSTC: '/usr/bin/rustc',
				RUSTC_BOOTSTRAP: '1',
				CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
			},
		};
	}
	console.error(
		`Found no Rust for ${ TARGET }. Run \`rustup target add ${ TARGET }\`, or on Debian ` +
			'`apt-get install rustc-web cargo-web rust-web-src lld-22`.'
	);
	process.exit( 1 );
}

function build() {
	const { cargo, args, env } = findToolchain();
	const run = ( command, extraEnv ) =>
		execFileSync( cargo, [ ...command, '--locked', '--target', TARGET, ...args ], {
			cwd: crate,
			env: { ...process.env, ...env, ...extraEnv },
			stdio: 'inherit',
		} );
	const sources = hashSources();
	run( [ 'fetch' ] );

	const cargoHome = process.env.CARGO_HOME ?? path.join( homedir(), '.cargo' );
	const registries = path.join( cargoHome, 'registry', 'src' );
	const flags = [
		// Syntax that a newer SWC knows and this build does not passes through unchanged.
		'--cfg=swc_ast_unknown',
		// Panic messages would otherwise hold this machine's paths.
		`--remap-path-prefix=${ crate }=.`,
		...list( registries ).map(
			( name ) => `--remap-path-prefix=${ path.join( registries, name ) }=crates`
		),
	];
	run( [ 'build', '--release', '--target-dir', targetDir ], {
		CARGO_ENCODED_RUSTFLAGS: flags.join( '\x1f' ),
	} );

	const built = path.join( targetDir, TARGET, 'release/wp_block_refresh_swc.wasm' );
	writeFileSync( wasm, readFileSync( built ) );
	writeFileSync( stamp, stampFor( sources ) );
}

if ( ! process.argv.includes( '--check' ) ) {
	build();
} else if ( readFileSync( stamp, 'utf8' ) !== stampFor( hashSources() ) ) {
	console.error(
		'swc/plugin.wasm was not built from the current src/transform/swc and src/transform/apis.json. ' +
			'Run `npm run build:wasm` and commit the result.'
	);
	process.exitCode = 1;
}
