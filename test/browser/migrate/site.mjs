// A site that runs the plugin, with ways to fill its database and to read it that pass WordPress's filters by.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { phpValue, startSite } from '../../support/index.mjs';
import { startOnMariaDb } from '../../support/wordpress/mariadb.mjs';

const DATE = '2020-02-03 04:05:06';
const DEFAULTS = {
	...{ post_type: 'post', post_status: 'publish', post_author: 2, post_title: 'A post' },
	...{ post_date: DATE, post_date_gmt: DATE, post_modified: DATE, post_modified_gmt: DATE },
	...{ post_excerpt: 'In short', to_ping: '', pinged: '', post_content_filtered: '' },
};

export async function startPluginSite( plugin ) {
	const site = await startSite( {
		stack: process.env.DATABASE === 'mariadb' ? startOnMariaDb : undefined,
		plugins: [ plugin.dir ],
		constants: { SCRIPT_DEBUG: false },
	} );
	const [ admin, author ] = await site.php(
		`$author = wp_insert_user( array( 'user_login' => 'author', 'user_pass' => 'x', 'role' => 'author' ) );
		return array_map( fn( $id ) => WP_Application_Passwords::create_new_application_password( $id, array( 'name' => 'migrate' ) )[0], array( 1, $author ) );`
	);
	const extras = [];
	return {
		...site,
		admin: { WP_USERNAME: 'admin', WP_PASSWORD: admin },
		author: { WP_USERNAME: 'author', WP_PASSWORD: author },
		/** Replaces all posts. Each is its content or its columns, and their ids count from 1. */
		async fill( posts ) {
			extras.splice( 0 ).forEach( ( file ) => fs.rmSync( file ) );
			const rows = posts.map( ( it, index ) => ( {
				...{ ...DEFAULTS, ID: index + 1, post_name: `post-${ index + 1 }` },
				...( typeof it === 'string' ? { post_content: it } : it ),
			} ) );
			await site.php( `global $wpdb;
				foreach ( array( 'posts', 'postmeta', 'term_relationships' ) as $table ) {
					$wpdb->query( "DELETE FROM {$wpdb->$table}" );
				}` );
			while ( rows.length ) {
				await site.php( `global $wpdb;
					$wpdb->query( 'START TRANSACTION' );
					foreach ( ${ phpValue( rows.splice( 0, 500 ) ) } as $row ) {
						$wpdb->insert( $wpdb->posts, $row ) || exit( $wpdb->last_error );
						$wpdb->insert( $wpdb->postmeta, array( 'post_id' => $row['ID'], 'meta_key' => 'mood', 'meta_value' => 'a\\\\b' ) );
						str_starts_with( $row['post_type'], 'wp_template' ) && wp_set_object_terms( $row['ID'], get_stylesheet(), 'wp_theme' );
					}
					$wpdb->query( 'COMMIT' );` );
			}
		},
		/** Each post's columns and meta, as stored. */
		rows: () =>
			site.php( `global $wpdb;
				return array_map(
					fn( $row ) => $row + array( 'meta' => get_post_meta( $row['ID'] ) ),
					$wpdb->get_results( "SELECT * FROM $wpdb->posts WHERE post_type NOT IN ( 'revision', 'wp_global_styles' ) AND post_status != 'auto-draft' ORDER BY ID", ARRAY_A )
				);` ),
		async contents() {
			return ( await this.rows() ).map( ( it ) => it.post_content );
		},
		edit: ( id, content ) =>
			site.php(
				`return wp_update_post( wp_slash( ${ phpValue( { ID: id, post_content: content } ) } ), true );`
			),
		/** Runs this PHP as a plugin, until the next `fill` or until the returned function is called. */
		addPlugin( code ) {
			const file = path.join( site.dir, 'wp-content', 'mu-plugins', `${ randomUUID() }.php` );
			fs.writeFileSync( file, `<?php ${ code }` );
			extras.push( file );
			return () => fs.rmSync( ...extras.splice( extras.indexOf( file ), 1 ) );
		},
	};
}

/**
 * Stands in front of a site, as a firewall does. `intercept( request, forward )` gives the answer:
 * what `forward()` gave, a status, or nothing to drop the connection.
 */
export async function startProxy( site ) {
	const pending = new Set();
	const proxy = { intercept: undefined, requests: [], mostAtOnce: 0 };
	async function answer( request, response ) {
		const { method, url, headers } = request;
		const body = Buffer.concat( await request.toArray() );
		const route = new URL( url, site.url ).searchParams.get( 'rest_route' );
		proxy.requests.push( { method, route } );
		async function forward() {
			const options = {
				method,
				headers: { ...headers, host: new URL( site.url ).host },
				agent: false,
			};
			const sent = http
				.request( `http://127.0.0.1:${ site.port }${ url }`, options )
				.end( body );
			const [ got ] = await once( sent, 'response' );
			return [ got.statusCode, got.headers, Buffer.concat( await got.toArray() ) ];
		}
		const result = await ( proxy.intercept ?? forward )( { method, route }, forward );
		const [ status, fields, text ] = [ result ].flat();
		return status ? response.writeHead( status, fields ).end( text ) : response.destroy();
	}
	const server = http.createServer( ( request, response ) => {
		// A client that was killed may have sent half a request.
		const work = answer( request, response ).catch( () => response.destroy() );
		proxy.mostAtOnce = Math.max( proxy.mostAtOnce, pending.add( work ).size );
		work.finally( () => pending.delete( work ) );
	} );
	await once( server.listen( 0, '127.0.0.1' ), 'listening' );
	return Object.assign( proxy, {
		url: `http://127.0.0.1:${ server.address().port }/`,
		saves: () => proxy.requests.filter( ( it ) => it.method === 'POST' ),
		/** Waits for the requests that are under way, and forgets all. */
		async reset() {
			await Promise.all( pending );
			Object.assign( proxy, { intercept: undefined, requests: [], mostAtOnce: 0 } );
		},
		stop: () => server.close().closeAllConnections(),
	} );
}
