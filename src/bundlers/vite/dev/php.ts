import type { AddressInfo } from 'node:net';
import path from 'node:path';
import {
	heartbeatOf,
	HEARTBEAT_SECONDS,
	indent,
	IS_RUNNING,
	phpNotice,
	phpString,
	renderEnqueuePhp,
	renderStandIn,
	type BuiltAssets,
	type Manifest,
} from '../../../project/assets';
import type { BuildFiles } from '../../../server/build-files';
import { readIfPresent, removeFile } from '../../../server/disk';
import { buildAttribute, HEARTBEAT, LAST_BUILD, runtimeHandle } from '../ids';

const STOPPED =
	'The Vite dev server has stopped and there is no build to fall back to, so the scripts and styles ' +
	'in assets.json are missing. Start it again, or run: vite build';

const CHECK_SERVER = `$is_serving = ( static function ( $server ) {
${ indent( IS_RUNNING ) }
} )( json_decode( (string) @file_get_contents( __DIR__ . '/${ HEARTBEAT }' ), true ) );
if ( ! $is_serving && is_file( __DIR__ . '/${ LAST_BUILD }' ) ) {
	require __DIR__ . '/${ LAST_BUILD }';
	return;
}
if ( ! $is_serving ) {
${ indent( phpNotice( STOPPED ) ) }
	return;
}`;

const nameBuildFolder = ( manifest: Manifest ) =>
	`// Scripts make the URLs of their images from that of this folder, as they do in production.
add_filter( 'wp_script_attributes', static function ( $attributes ) use ( $assets ) {
	if ( ( $assets->script_handles[${ phpString( runtimeHandle( manifest ) ) }] ?? '' ) . '-js' === ( $attributes['id'] ?? '' ) ) {
		$attributes['${ buildAttribute( manifest.root ) }'] = $assets->url( '' );
	}
	return $attributes;
} );`;

const DEFER_LATER_SCRIPTS = `// A module runs once the page is parsed, so the inline and dependent scripts that follow it have to wait too.
$needs_module = static function ( $handle ) use ( $assets ) {
	$found = array( $handle );
	for ( $index = 0; $index < count( $found ); $index++ ) {
		$found = array_merge( $found, array_diff( wp_scripts()->registered[ $found[ $index ] ]->deps ?? array(), $found ) );
	}
	return (bool) array_intersect( $found, $assets->script_handles );
};
add_filter( 'script_loader_tag', static function ( $tags, $handle ) use ( $assets, $needs_module ) {
	if ( ! $needs_module( $handle ) ) {
		return $tags;
	}
	$id = ' id="' . esc_attr( $handle ) . '-js';
	foreach ( array( 'before', 'after' ) as $place ) {
		$code = base64_encode( wp_scripts()->get_inline_script_data( $handle, $place ) );
		$tags = str_replace( "$id-$place\\"", "$id-$place\\" defer src=\\"data:text/javascript;charset=utf-8;base64,$code\\"", $tags );
	}
	return in_array( $handle, $assets->script_handles, true ) ? $tags : str_replace( "$id\\"", "$id\\" defer", $tags );
}, 10, 2 );`;

/** Points build/enqueue.php at the dev server while that runs, and keeps the last build's. */
export class DevPhp {
	private readonly timer;

	constructor(
		private readonly folder: string,
		private readonly buildFiles: BuildFiles,
		private readonly address: AddressInfo
	) {
		this.beat();
		this.timer = setInterval( () => this.beat(), HEARTBEAT_SECONDS * 1000 ).unref();
	}

	write( manifest: Manifest, built: BuiltAssets ) {
		const php = renderEnqueuePhp( manifest, {
			...built,
			before: CHECK_SERVER,
			after: `${ DEFER_LATER_SCRIPTS }\n\n${ nameBuildFolder( manifest ) }`,
		} );
		const current = this.read();
		if ( current && ! current.includes( HEARTBEAT ) ) {
			this.buildFiles.write( this.path( LAST_BUILD ), Buffer.from( current ), {
				isTransient: true,
			} );
		}
		this.buildFiles.write( this.path( 'enqueue.php' ), Buffer.from( php ), {
			isOnDisk: php === current,
		} );
	}

	restore() {
		clearInterval( this.timer );
		removeFile( this.path( HEARTBEAT ) );
		// Otherwise a build has replaced it meanwhile.
		if ( this.read()?.includes( HEARTBEAT ) ) {
			const php =
				readIfPresent( this.path( LAST_BUILD ) ) ?? Buffer.from( renderStandIn( STOPPED ) );
			this.buildFiles.writeNow( this.path( 'enqueue.php' ), php );
		}
		removeFile( this.path( LAST_BUILD ) );
	}

	private beat() {
		this.buildFiles.write(
			this.path( HEARTBEAT ),
			heartbeatOf( this.address, { pid: process.pid } )
		);
	}

	private read() {
		return readIfPresent( this.path( 'enqueue.php' ) )?.toString();
	}

	private path( name: string ) {
		return path.join( this.folder, name );
	}
}
