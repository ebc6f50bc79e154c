import { spawnSync } from 'node:child_process';
import { startServer } from '../processes.mjs';

const binary = process.env.PHP_BINARY || 'php';

function hasSuitablePhp() {
	const check = `
		$missing = array_diff( [ 'pdo_sqlite', 'mbstring', 'dom' ], get_loaded_extensions() );
		exit( PHP_VERSION_ID >= 70400 && ! $missing ? 0 : 1 );`;
	return spawnSync( binary, [ '-r', check ] ).status === 0;
}

/** Serves the folder `dir` with PHP, on loopback. */
export async function servePhp( dir, port ) {
	hasSuitablePhp();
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
