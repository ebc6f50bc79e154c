import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached } from '../folders.mjs';
import { run, startServer } from '../processes.mjs';
import { PLAYGROUND_VERSION } from './downloads.mjs';

// A path, or "wasm" for PHP as WebAssembly even where PHP is installed.
const binary = process.env.PHP_BINARY || 'php';

function hasSuitablePhp() {
	const check = `
		$missing = array_diff( [ 'pdo_sqlite', 'mbstring', 'dom' ], get_loaded_extensions() );
		exit( PHP_VERSION_ID >= 70400 && ! $missing ? 0 : 1 );`;
	return binary !== 'wasm' && spawnSync( binary, [ '-r', check ] ).status === 0;
}

function serveNatively( dir, port, links ) {
	for ( const [ name, folder ] of Object.entries( links ) ) {
		fs.symlinkSync( folder, path.join( dir, name ), 'junction' );
	}
	const settings = [ 'opcache.enable_cli=1', 'opcache.revalidate_freq=0', 'memory_limit=512M' ];
	return startServer(
		[
			binary,
			...settings.flatMap( ( setting ) => [ '-d', setting ] ),
			...[ '-S', `127.0.0.1:${ port }`, '-t', dir ],
		],
		{ env: { PHP_CLI_SERVER_WORKERS: '4' }, ready: /Development Server .* started/ }
	);
}

async function serveAsWasm( dir, port, links ) {
	const packages = await cached( `php-wasm-${ PLAYGROUND_VERSION }`, async ( cwd ) => {
		console.log( 'Found no PHP with SQLite. Installing PHP as WebAssembly…' );
		fs.writeFileSync( path.join( cwd, 'package.json' ), '{}' );
		const names = [ 'node-8-3', 'universal' ].map(
			( name ) => `@php-wasm/${ name }@${ PLAYGROUND_VERSION }`
		);
		await run( [ 'npm', 'install', '--ignore-scripts', '--no-audit', ...names ], { cwd } );
	} );
	const script = fileURLToPath( new URL( 'wasm-server.mjs', import.meta.url ) );
	return startServer(
		[ process.execPath, script, JSON.stringify( { packages, dir, port, links } ) ],
		{ ready: /Listening/ }
	);
}

/** Serves `dir` with PHP, on loopback. `links` maps paths in it to the folders that appear there. */
export function servePhp( dir, port, links = {} ) {
	return ( hasSuitablePhp() ? serveNatively : serveAsWasm )( dir, port, links );
}
