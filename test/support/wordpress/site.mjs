import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { cached, clone, remove, scratchFolder } from '../folders.mjs';
import { freePort } from '../processes.mjs';
import { downloadWordPress, sqlitePlugin, VERSIONS } from './downloads.mjs';
import { servePhp } from './php.mjs';

/** A PHP expression for a JSON value. */
export const phpValue = ( value ) =>
	`json_decode( '${ JSON.stringify( value ).replace( /[\\']/g, '\\$&' ) }', true )`;

/** Configures and serves the WordPress in `dir`. */
async function serve( dir, { host = 'localhost', port: preferredPort, constants, links } = {} ) {
	const port = await freePort( preferredPort );
	const url = `http://${ host }:${ port }`;
	const definitions = Object.entries( {
		DB_NAME: 'wordpress',
		WP_HOME: url,
		WP_SITEURL: url,
		WP_ENVIRONMENT_TYPE: 'local',
		SCRIPT_DEBUG: true,
		WP_DEBUG: true,
		WP_DEBUG_LOG: true,
		WP_DEBUG_DISPLAY: false,
		WP_HTTP_BLOCK_EXTERNAL: true,
		DISABLE_WP_CRON: true,
		...constants,
	} ).map( ( [ name, value ] ) => `define( '${ name }', ${ phpValue( value ) } );` );
	fs.writeFileSync(
		path.join( dir, 'wp-config.php' ),
		`<?php
${ definitions.join( '\n' ) }
$table_prefix = 'wp_';
defined( 'ABSPATH' ) || define( 'ABSPATH', __DIR__ . '/' );
require_once ABSPATH . 'wp-settings.php';
`
	);
	const muPlugins = path.join( dir, 'wp-content', 'mu-plugins' );
	fs.mkdirSync( muPlugins, { recursive: true } );
	fs.copyFileSync(
		new URL( 'mu-plugin.php', import.meta.url ),
		path.join( muPlugins, 'local.php' )
	);
	const server = await servePhp( dir, port, links );

	async function php( code, { before = '' } = {} ) {
		const name = `${ randomUUID() }.php`;
		fs.writeFileSync(
			path.join( dir, name ),
			`<?php ${ before }
			require __DIR__ . '/wp-load.php';
			require_once ABSPATH . 'wp-admin/includes/admin.php';
			wp_set_current_user( 1 );
			$result = ( function () { ${ code }\n} )();
			echo is_wp_error( $result ) ? $result->get_error_message() : json_encode( $result );`
		);
		const text = await ( await fetch( `http://127.0.0.1:${ port }/${ name }` ) ).text();
		fs.rmSync( path.join( dir, name ) );
		try {
			return JSON.parse( text );
		} catch {
			throw new Error( `PHP failed: ${ code }\n${ text.slice( 0, 500 ) }\n${ log() }` );
		}
	}
	function log() {
		const file = path.join( dir, 'wp-content', 'debug.log' );
		return fs.existsSync( file ) ? fs.readFileSync( file, 'utf8' ) : '';
	}
	return { url, port, php, log, stop: server.stop };
}

async function install( dir ) {
	const content = path.join( dir, 'wp-content' );
	const plugin = path.join( content, 'plugins', 'sqlite-database-integration' );
	[ 'database', 'mu-plugins', 'debug.log' ].forEach( ( name ) =>
		remove( path.join( content, name ) )
	);
	remove( plugin );
	fs.cpSync( await sqlitePlugin(), plugin, { recursive: true } );
	fs.copyFileSync( path.join( plugin, 'db.copy' ), path.join( content, 'db.php' ) );

	const site = await serve( dir );
	try {
		await site.php(
			`require_once ABSPATH . 'wp-admin/includes/upgrade.php';
			// The installer would otherwise request the site, to try pretty permalinks.
			add_filter( 'pre_http_request', fn() => new WP_Error() );
			wp_install( 'Block Refresh', 'admin', 'admin@example.com', false, '', 'password' );`,
			{ before: "define( 'WP_INSTALLING', true );" }
		);
	} finally {
		await site.stop();
	}
	[ 'wp-config.php', 'wp-content/mu-plugins', 'wp-content/debug.log' ].forEach( ( name ) =>
		remove( path.join( dir, name ) )
	);
}

/** The folder of an installed WordPress, `current` or `oldest`, that sites are cloned from. */
export function provideWordPress( version = 'current' ) {
	const setting = `WORDPRESS_${ version.toUpperCase() }`;
	const localCopy = process.env[ setting ];
	let name = VERSIONS[ version ];
	if ( localCopy ) {
		const versionFile = path.resolve( localCopy, 'wp-includes', 'version.php' );
		if ( ! fs.existsSync( versionFile ) ) {
			throw new Error( `${ setting } must name a folder of WordPress: no ${ versionFile }` );
		}
		const hash = createHash( 'sha256' ).update( fs.readFileSync( versionFile ) );
		name = `local-${ hash.digest( 'hex' ).slice( 0, 8 ) }`;
	}
	return cached( `wordpress-${ name }`, async ( dir, workDir ) => {
		if ( localCopy ) {
			await fs.promises.cp( localCopy, dir, { recursive: true, dereference: true } );
		} else {
			console.log( `Downloading WordPress ${ name }…` );
			await downloadWordPress( version, dir, workDir );
		}
		await install( dir );
	} );
}

/**
 * Starts a new site on loopback. A browser is logged out until it opens an admin page.
 *
 * @param {Object}             [options]
 * @param {'current'|'oldest'} [options.version]
 * @param {string}             [options.host]      The test browser resolves `*.test` to loopback.
 * @param {number}             [options.port]      Used if it is free.
 * @param {Object}             [options.constants] For wp-config.php. `SCRIPT_DEBUG` is on by default.
 * @param {string[]}           [options.plugins]   Folders to link in and activate.
 * @param {string[]}           [options.themes]    Folders to link in. The last is activated.
 */
export async function startSite( { version, plugins = [], themes = [], ...options } = {} ) {
	const template = await provideWordPress( version );
	const dir = scratchFolder( 'site' );
	clone( template, dir, /\.ht\.sqlite/ );
	const links = Object.fromEntries(
		Object.entries( { plugins, themes } ).flatMap( ( [ kind, folders ] ) =>
			folders.map( ( folder ) => [
				`wp-content/${ kind }/${ path.basename( folder ) }`,
				folder,
			] )
		)
	);

	const server = await serve( dir, { ...options, links } );
	const site = {
		/** `url`, `port`, `log()` for PHP's errors, and `php( code )` for what the code returns. */
		...server,
		dir,
		/** Resolves to the id of a new post, a published one unless `fields` say otherwise. */
		createPost: ( content = '', fields = {} ) =>
			server.php(
				`return wp_insert_post( wp_slash( ${ phpValue( {
					post_title: 'A post',
					post_status: 'publish',
					post_content: content,
					...fields,
				} ) } ), true );`
			),
		async stop() {
			await server.stop();
			remove( dir );
		},
	};

	try {
		for ( const slug of plugins.map( ( folder ) => path.basename( folder ) ) ) {
			await site.php( `$slug = ${ phpValue( slug ) };
				return activate_plugin( $slug . '/' . key( get_plugins( "/$slug" ) ) );` );
		}
		if ( themes.length ) {
			await site.php( `switch_theme( ${ phpValue( path.basename( themes.at( -1 ) ) ) } );` );
		}
	} catch ( error ) {
		await site.stop();
		throw error;
	}
	return site;
}
