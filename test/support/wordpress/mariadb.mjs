// Moves a site from SQLite to a MariaDB of its own, which has a socket and no port.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import embedded from '../embedded.mjs';
import { outside, remove, scratchFolder } from '../folders.mjs';
import { run, startServer } from '../processes.mjs';
import { startSite } from './site.mjs';

const NEEDS = 'This needs MariaDB and PHP’s mysqli: apt-get install mariadb-server php-mysql';

/** As `startSite`, for plugins alone. */
export async function startSiteOnMariaDb( { plugins = [], constants } ) {
	// The path of a socket has to be short.
	const dir = scratchFolder( 'mariadb', outside );
	const socket = path.join( dir, 'socket' );
	const env = { PATH: `${ process.env.PATH }${ path.delimiter }/usr/sbin` };
	const common = [
		'--no-defaults',
		`--datadir=${ dir }/data`,
		`--user=${ os.userInfo().username }`,
	];
	let database, site;
	async function stop() {
		await Promise.all( [ site?.stop(), database?.stop() ] );
		remove( dir );
	}
	try {
		await run(
			[ 'mariadb-install-db', ...common, '--auth-root-authentication-method=normal' ],
			{ env }
		);
		database = await startServer(
			[ 'mariadbd', ...common, `--socket=${ socket }`, '--skip-networking' ],
			{ env, ready: /ready for connections/ }
		);
		const login = { DB_HOST: `localhost:${ socket }`, DB_USER: 'root', DB_PASSWORD: '' };
		site = await startSite( {
			plugins,
			constants: { ...login, DB_CHARSET: 'utf8mb4', ...constants },
		} );
		fs.rmSync( path.join( site.dir, 'wp-content', 'db.php' ) );
		const server = await site.php(
			`require_once ABSPATH . 'wp-admin/includes/upgrade.php';
			add_filter( 'pre_http_request', fn() => new WP_Error() );
			wp_install( 'Block Refresh', 'admin', 'admin@example.com', false, '', 'password' );
			return $GLOBALS['wpdb']->db_server_info();`,
			{
				before: `define( 'WP_INSTALLING', true );
				( new mysqli( 'localhost', 'root', '', '', 0, ${ embedded.phpValue( socket ) } ) )->query( 'CREATE DATABASE wordpress' );`,
			}
		);
		if ( ! server.includes( 'MariaDB' ) ) {
			throw new Error( `The site runs on ${ server }.` );
		}
		for ( const folder of plugins ) {
			await embedded.activate( site, 'plugins', path.basename( folder ) );
		}
	} catch ( error ) {
		await stop();
		throw new Error( `${ error.message }\n${ NEEDS }`, { cause: error } );
	}
	return { ...site, stop };
}
