// The stack of Local, DDEV and wp-env: nginx with a page cache, PHP-FPM, MariaDB, https and pretty permalinks.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { providePackages } from '../debian.mjs';
import { remove, scratchFolder } from '../folders.mjs';
import { MARIADB_PACKAGES, startOnMariaDb } from '../wordpress/mariadb.mjs';
import { siteDefaults } from '../wordpress/site.mjs';
import { HOST, makeCertificate, trustInFetch } from './certificate.mjs';
import { startServers } from './servers.mjs';

const PACKAGES = [
	...[ 'nginx-light', 'php-fpm', 'php-mbstring', 'php-xml', ...MARIADB_PACKAGES ],
	...[ 'openssl', 'util-linux', 'mount', 'hostname' ],
];
const SUB_SITE = '/blog2';

/** From then on, `site.php` runs on the sub-site. */
async function makeNetwork( site, dir ) {
	const domain = new URL( site.url ).host;
	await site.php( `
		require_once ABSPATH . 'wp-admin/includes/upgrade.php';
		global $wpdb;
		foreach ( $wpdb->tables( 'ms_global' ) as $name => $table ) {
			$wpdb->$name = $table;
		}
		install_network();
		return populate_network( 1, '${ domain }', 'admin@example.com', 'Network', '/', false );` );
	const file = path.join( dir, 'wp-config.php' );
	const config = `<?php
const MULTISITE = true, SUBDOMAIN_INSTALL = false, DOMAIN_CURRENT_SITE = '${ domain }', PATH_CURRENT_SITE = '/';`;
	fs.writeFileSync( file, fs.readFileSync( file, 'utf8' ).replace( '<?php', config ) );
	await site.php( `
		$id = wpmu_create_blog( '${ domain }', '${ SUB_SITE }/', 'Block Refresh', 1, array( 'public' => 1 ) );
		foreach ( array( 'home', 'siteurl' ) as $name ) {
			update_blog_option( $id, $name, '${ site.url }${ SUB_SITE }' );
		}` );
}

async function startOnNginx( template, dir, options, { certificate, isNetwork, host, rules } ) {
	const base = isNetwork ? SUB_SITE : '';
	const { port } = options;
	let servers;
	const site = await startOnMariaDb( template, dir, {
		...options,
		origin: `https://${ host }:${ port }`,
		servePhp: async ( { links } ) =>
			( servers = await startServers( {
				root: dir,
				links,
				host,
				port,
				base,
				certificate,
				rules,
			} ) ),
	} );
	try {
		if ( isNetwork ) {
			await makeNetwork( site, dir );
		}
		await site.php( `
			$GLOBALS['wp_rewrite']->set_permalink_structure( '/%postname%/' );
			delete_option( 'rewrite_rules' );` );
	} catch ( error ) {
		await site.stop();
		throw error;
	}
	const clearOpcache = () =>
		site.php( `foreach ( preg_grep( '#/wp-content/#', array_keys( opcache_get_status()['scripts'] ) ) as $file ) {
			opcache_invalidate( $file, true );
		}` );
	return { ...site, ...servers.controls, url: site.url + base, port, certificate, clearOpcache };
}

/**
 * Has `startSite` use that stack in this test file, and browsers and `fetch` trust its certificate.
 * Such a site also has `certificate`, `configure( rules )`, `clearOpcache()`, `stopPhp()` and `startPhp()`.
 *
 * @param {Object}  [options]
 * @param {boolean} [options.isNetwork] The site is `/blog2/` of a multisite.
 * @param {string}  [options.host]      Only `localhost` can be reached by a command.
 * @param {Object}  [options.rules]     Those of config.mjs that nginx starts with.
 */
export function useNginx( { isNetwork = true, host = HOST, rules = {} } = {} ) {
	let dir;
	beforeAll( async () => {
		await providePackages( PACKAGES );
		dir = scratchFolder( 'certificate' );
		const certificate = await makeCertificate( dir );
		trustInFetch( certificate );
		process.env.TRUSTED_KEY = certificate.keyHash;
		siteDefaults.stack = ( ...args ) =>
			startOnNginx( ...args, { certificate, isNetwork, host, rules } );
	} );
	afterAll( () => dir && remove( dir ) );
}
