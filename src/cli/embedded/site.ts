// A WordPress on SQLite, in a folder of its own.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { clone, remove } from './folders';
import { MU_PLUGIN } from './mu-plugin';
import type { ServePhp, ServerOptions } from './php';

export interface SiteOptions extends Partial< Pick< ServerOptions, 'links' | 'port' | 'origin' > > {
	servePhp: ServePhp;
	host?: string;
	/** For wp-config.php. */
	constants?: Record< string, unknown >;
}

export interface Site {
	url: string;
	port: number;
	/** Runs a function's body as the administrator, and gives what it returns. */
	php( code: string, options?: { before?: string } ): Promise< unknown >;
	/** PHP's errors. */
	log(): string;
	stop(): Promise< unknown >;
}

/** `answer` is the message of the `WP_Error` that the code returned, or else what PHP printed. */
export class PhpError extends Error {
	constructor(
		code: string,
		readonly answer: string,
		log: string
	) {
		super( `PHP failed: ${ code }\n${ answer }\n${ log }` );
	}
}

/** A PHP expression for a JSON value. */
export const phpValue = ( value: unknown ): string =>
	`json_decode( '${ JSON.stringify( value ).replace( /[\\']/g, '\\$&' ) }', true )`;

function configure( dir: string, url: string, constants: SiteOptions[ 'constants' ] ) {
	const definitions = Object.entries( {
		DB_NAME: 'wordpress',
		WP_HOME: url,
		WP_SITEURL: url,
		WP_ENVIRONMENT_TYPE: 'local',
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
	fs.writeFileSync( path.join( muPlugins, 'local.php' ), MU_PLUGIN );
}

/** Configures and serves the WordPress in `dir`. */
async function serve( dir: string, options: SiteOptions ): Promise< Site > {
	const { servePhp, host = 'localhost', links = {}, origin } = options;
	const { port, stop } = await servePhp( { dir, links, port: options.port, origin } );
	const url = origin ?? `http://${ host }:${ port }`;
	configure( dir, url, options.constants );

	async function php( code: string, { before = '' } = {} ) {
		// The name also marks off the result from what a plugin prints.
		const name = `${ randomUUID() }.php`;
		fs.writeFileSync(
			path.join( dir, name ),
			`<?php ${ before }
			require __DIR__ . '/wp-load.php';
			require_once ABSPATH . 'wp-admin/includes/admin.php';
			wp_set_current_user( 1 );
			$result = ( function () { ${ code }\n} )();
			$result = is_wp_error( $result ) ? $result->get_error_message() : json_encode( $result );
			echo "<${ name }>$result<${ name }>";`
		);
		const response = await fetch( `http://127.0.0.1:${ port }/${ name }`, {
			redirect: 'manual',
		} );
		const [ printed, result = printed ] = ( await response.text() ).split( `<${ name }>` );
		remove( path.join( dir, name ) );
		try {
			return JSON.parse( result );
		} catch {
			throw new PhpError( code, result.slice( 0, 500 ), log() );
		}
	}
	function log() {
		const file = path.join( dir, 'wp-content', 'debug.log' );
		return fs.existsSync( file ) ? fs.readFileSync( file, 'utf8' ) : '';
	}
	return { url, port, php, log, stop };
}

/**
 * Gives WordPress's files in `dir` a database, which makes them a template for `startSite`.
 *
 * @param prepare Work that each site would otherwise repeat.
 */
export async function install(
	dir: string,
	tools: string,
	options: SiteOptions,
	prepare?: ( site: Site ) => Promise< unknown >
): Promise< void > {
	const content = path.join( dir, 'wp-content' );
	const plugin = path.join( content, 'plugins', 'sqlite-database-integration' );
	[ 'database', 'mu-plugins', 'debug.log' ].forEach( ( name ) =>
		remove( path.join( content, name ) )
	);
	remove( plugin );
	fs.cpSync( path.join( tools, 'sqlite' ), plugin, { recursive: true } );
	fs.copyFileSync( path.join( plugin, 'db.copy' ), path.join( content, 'db.php' ) );

	const site = await serve( dir, options );
	try {
		await site.php(
			`require_once ABSPATH . 'wp-admin/includes/upgrade.php';
			// The installer would otherwise request the site, to try pretty permalinks.
			add_filter( 'pre_http_request', fn() => new WP_Error() );
			wp_install( 'Block Refresh', 'admin', 'admin@example.com', false, '', 'password' );`,
			{ before: "define( 'WP_INSTALLING', true );" }
		);
		await prepare?.( site );
	} finally {
		await site.stop();
	}
	[ 'wp-config.php', 'wp-content/mu-plugins', 'wp-content/debug.log' ].forEach( ( name ) =>
		remove( path.join( dir, name ) )
	);
}

/** Starts a new site in `dir`, on loopback. A browser is logged out until it opens an admin page. */
export function startSite( template: string, dir: string, options: SiteOptions ): Promise< Site > {
	clone( template, dir, /^\.ht/ );
	return serve( dir, options );
}

/** Activates what a site has as `wp-content/<kind>/<slug>`. */
export const activate = ( site: Site, kind: 'plugins' | 'themes', slug: string ) =>
	site.php(
		`$slug = ${ phpValue( slug ) };` +
			( kind === 'themes'
				? 'switch_theme( $slug );'
				: `$result = activate_plugin( $slug . '/' . key( get_plugins( "/$slug" ) ) );
				// A plugin that prints something, such as a byte order mark, is active all the same.
				return is_wp_error( $result ) && 'unexpected_output' !== $result->get_error_code() ? $result : null;` )
	);
