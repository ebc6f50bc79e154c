import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import embedded from '../embedded.mjs';
import { cached, remove, scratchFolder } from '../folders.mjs';
import { freePort } from '../processes.mjs';
import { downloadWordPress, VERSIONS } from './downloads.mjs';
import { choosePhp } from './php.mjs';

export const { phpValue } = embedded;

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
		const tools = await embedded.provideTools( console.log );
		await embedded.install( dir, tools, { servePhp: await choosePhp() } );
	} );
}

/** A test file may set another stack for all of its sites, which the lists of scenarios then run on. */
export const siteDefaults = { stack: embedded.startSite };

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
 * @param {Function}           [options.stack]     What serves it, in place of `embedded.startSite`.
 */
export async function startSite( { version, plugins = [], themes = [], ...options } = {} ) {
	const template = await provideWordPress( version );
	const dir = scratchFolder( 'site' );
	const links = Object.fromEntries(
		Object.entries( { plugins, themes } ).flatMap( ( [ kind, folders ] ) =>
			folders.map( ( folder ) => [
				`wp-content/${ kind }/${ path.basename( folder ) }`,
				folder,
			] )
		)
	);

	const server = await ( options.stack ?? siteDefaults.stack )( template, dir, {
		servePhp: await choosePhp(),
		host: options.host,
		port: await freePort( options.port ),
		constants: { SCRIPT_DEBUG: true, ...options.constants },
		links,
	} );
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
			await embedded.activate( site, 'plugins', slug );
		}
		if ( themes.length ) {
			await embedded.activate( site, 'themes', path.basename( themes.at( -1 ) ) );
		}
	} catch ( error ) {
		await site.stop();
		throw error;
	}
	return site;
}
