// Moves a site from SQLite to a MariaDB of its own, which has a socket and no port.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { providePackages } from '../debian.mjs';
import embedded from '../embedded.mjs';
import { outside, remove, scratchFolder } from '../folders.mjs';
import { startServer } from '../processes.mjs';

export const MARIADB_PACKAGES = [ 'mariadb-server-core', 'php-mysql' ];
/** Debian leaves its servers off the `PATH` of all but root. */
export const WITH_SBIN = { PATH: `${ process.env.PATH }${ path.delimiter }/usr/sbin` };

/** As `embedded.startSite`. */
export async function startOnMariaDb( template, siteDir, options ) {
	await providePackages( MARIADB_PACKAGES );
	// The path of a socket has to be short.
	const dir = scratchFolder( 'mariadb', outside );
	const socket = path.join( dir, 'socket' );
	let database, site;
	async function stop() {
		await Promise.all( [ site?.stop(), database?.stop() ] );
		remove( dir );
	}
	try {
		fs.mkdirSync( path.join( dir, 'data', 'wordpress' ), { recursive: true } );
		database = await startServer(
			[
				...[ 'mariadbd', '--no-defaults', `--user=${ os.userInfo().username }` ],
				...[ `--datadir=${ dir }/data`, `--socket=${ socket }`, '--skip-networking' ],
				// Only this user can enter the socket's folder, and making the tables of logins takes seconds.
				'--skip-grant-tables',
				...[ '--innodb-log-file-size=8M', '--innodb-flush-log-at-trx-commit=0' ],
			],
			{ env: WITH_SBIN, ready: /ready for connections/ }
		);
		const login = { DB_HOST: `localhost:${ socket }`, DB_USER: 'root', DB_PASSWORD: '' };
		site = await embedded.startSite( template, siteDir, {
			...options,
			constants: { ...login, DB_CHARSET: 'utf8mb4', ...options.constants },
		} );
		fs.rmSync( path.join( siteDir, 'wp-content', 'db.php' ) );
		const server = await site.php(
			`require_once ABSPATH . 'wp-admin/includes/upgrade.php';
			add_filter( 'pre_http_request', fn() => new WP_Error() );
			wp_install( 'Block Refresh', 'admin', 'admin@example.com', false, '', 'password' );
			return $GLOBALS['wpdb']->db_server_info();`,
			{ before: "define( 'WP_INSTALLING', true );" }
		);
		if ( ! server.includes( 'MariaDB' ) ) {
			throw new Error( `The site runs on ${ server }.` );
		}
		// The installer has looked for its administrator before it had any tables.
		remove( path.join( siteDir, 'wp-content', 'debug.log' ) );
	} catch ( error ) {
		await stop();
		throw error;
	}
	return { ...site, stop };
}
