// nginx and PHP-FPM, each in namespaces of its own, as a container is. That needs no root.
import fs from 'node:fs';
import path from 'node:path';
import { outside, remove, scratchFolder } from '../folders.mjs';
import { freePort, startServer } from '../processes.mjs';
import { WITH_SBIN } from '../wordpress/mariadb.mjs';
import { fpmConfig, nginxConfig } from './config.mjs';

/** Its arguments are pairs of a folder and its place, `--`, and a command. It hides each original. */
const ENTER = `set -e
hostname container
while [ "$1" != -- ]; do
	mount -n --bind "$1" "$2"
	mount -n -t tmpfs hidden "$1"
	shift 2
done
shift
exec "$@"`;

const findFpm = () =>
	fs.readdirSync( '/usr/sbin' ).findLast( ( name ) => /^php-fpm[\d.]+$/.test( name ) );

/**
 * Serves `root`. `links` maps paths in it to the folders that are mounted there.
 *
 * @param {Object} site `root`, `links`, `host`, `port`, `base`, `certificate` and `rules`.
 */
export async function startServers( site ) {
	// The path of a socket has to be short.
	const dir = scratchFolder( 'nginx', outside );
	const settings = { ...site, dir, inner: await freePort() };
	const mounts = Object.entries( site.links ).flatMap( ( [ name, folder ] ) => {
		fs.mkdirSync( path.join( site.root, name ) );
		return [ folder, path.join( site.root, name ) ];
	} );
	const contain = ( namespaces, argv, ready ) =>
		startServer(
			[
				...[ 'unshare', '--map-root-user', '--mount', '--uts', ...namespaces ],
				...[ 'sh', '-c', ENTER, 'sh', ...mounts, '--', ...argv ],
			],
			{ env: WITH_SBIN, ready }
		);
	function write( name, text ) {
		fs.writeFileSync( path.join( dir, name ), text );
		return path.join( dir, name );
	}
	let php, nginx;

	async function startPhp() {
		// The tests change these and expect that to count at once. They are no part of a project.
		const ownFiles = `${ site.root }/wp-config.php\n${ site.root }/wp-content/mu-plugins/\n`;
		php = await contain(
			[ '--net' ],
			[
				...[ findFpm(), '--allow-to-run-as-root', '--force-stderr' ],
				...[ '--fpm-config', write( 'php.conf', fpmConfig( settings ) ) ],
				...[ '-d', `opcache.blacklist_filename=${ write( 'uncached', ownFiles ) }` ],
			],
			/ready to handle connections/
		);
	}
	/** Starts nginx anew with an empty cache, and these of the rules in config.mjs. */
	async function configure( rules = site.rules ) {
		await nginx?.stop();
		remove( path.join( dir, 'cache' ) );
		const config = write( 'nginx.conf', `user root;${ nginxConfig( settings, rules ) }` );
		nginx = await contain( [], [ 'nginx', '-e', 'stderr', '-c', config ], /getrlimit/ );
	}
	async function stop() {
		await Promise.all( [ php?.stop(), nginx?.stop() ] );
		remove( dir );
	}

	try {
		await startPhp();
		await configure();
	} catch ( error ) {
		await stop();
		throw error;
	}
	return {
		port: settings.inner,
		stop,
		controls: { configure, startPhp, stopPhp: () => php.stop() },
	};
}
