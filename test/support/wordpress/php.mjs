import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import embedded from '../embedded.mjs';
import { freePort, startServer } from '../processes.mjs';

// A path, or "wasm" for PHP as WebAssembly even where PHP is installed.
const binary = process.env.PHP_BINARY || 'php';

function hasSuitablePhp() {
	const check = `
		$missing = array_diff( [ 'pdo_sqlite', 'mbstring', 'dom' ], get_loaded_extensions() );
		exit( PHP_VERSION_ID >= 70400 && ! $missing ? 0 : 1 );`;
	return binary !== 'wasm' && spawnSync( binary, [ '-r', check ] ).status === 0;
}

async function serveNatively( { dir, port, links } ) {
	port ??= await freePort();
	for ( const [ name, folder ] of Object.entries( links ) ) {
		fs.symlinkSync( folder, path.join( dir, name ), 'junction' );
	}
	const settings = [ 'opcache.enable_cli=1', 'opcache.revalidate_freq=0', 'memory_limit=512M' ];
	const { stop } = await startServer(
		[
			binary,
			...settings.flatMap( ( setting ) => [ '-d', setting ] ),
			...[ '-S', `127.0.0.1:${ port }`, '-t', dir ],
		],
		{ env: { PHP_CLI_SERVER_WORKERS: '4' }, ready: /Development Server .* started/ }
	);
	return { port, stop };
}

/** An installed PHP is several times as fast as the package's own. */
export const choosePhp = async () =>
	hasSuitablePhp()
		? serveNatively
		: embedded.wasmPhp( await embedded.provideTools( console.log ) );
