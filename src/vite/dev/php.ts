import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import {
	indent,
	phpNotice,
	phpString,
	renderEnqueuePhp,
	type BuiltAssets,
	type Manifest,
} from '../../assets';
import type { BuildFiles } from '../../server/build-files';
import { readIfPresent } from '../../server/disk';

const LAST_BUILD = 'enqueue-last-build.php';
const HEARTBEAT = 'vite-heartbeat';
const HEARTBEAT_SECONDS = 3;
const STOPPED =
	'The Vite dev server has stopped and there is no build to fall back to, so the scripts and styles ' +
	'in assets.json are missing. Start it again, or run: vite build';

// PHP in a container cannot reach the server, so it goes by the heartbeat alone.
const checkServer = ( { address, family, port }: AddressInfo ) => {
	const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[ address ] ?? address;
	const socket = phpString( family === 'IPv6' ? `[${ host }]` : host );
	return `$is_serving = time() - (int) @filemtime( __DIR__ . '/${ HEARTBEAT }' ) < ${ 5 * HEARTBEAT_SECONDS }
	&& ( gethostname() !== ${ phpString( os.hostname() ) } || @fsockopen( ${ socket }, ${ port }, $code, $cause, 1 ) );
if ( ! $is_serving && is_file( __DIR__ . '/${ LAST_BUILD }' ) ) {
	require __DIR__ . '/${ LAST_BUILD }';
	return;
}
if ( ! $is_serving ) {
${ indent( phpNotice( STOPPED ) ) }
	return;
}`;
};

const DEFER_INLINE_SCRIPTS = `// A module runs once the page is parsed, so an inline script that follows it has to wait too.
add_filter( 'script_loader_tag', static function ( $tags, $handle ) use ( $assets ) {
	if ( ! in_array( $handle, $assets->script_handles, true ) ) {
		return $tags;
	}
	$id   = ' id="' . esc_attr( $handle ) . '-js-after"';
	$code = base64_encode( wp_scripts()->get_inline_script_data( $handle, 'after' ) );
	return str_replace( $id, $id . ' defer src="data:text/javascript;charset=utf-8;base64,' . $code . '"', $tags );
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
			before: checkServer( this.address ),
			after: DEFER_INLINE_SCRIPTS,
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
		fs.rmSync( this.path( HEARTBEAT ), { force: true } );
		if ( this.read()?.includes( HEARTBEAT ) && fs.existsSync( this.path( LAST_BUILD ) ) ) {
			fs.renameSync( this.path( LAST_BUILD ), this.path( 'enqueue.php' ) );
		}
	}

	private beat() {
		this.buildFiles.write( this.path( HEARTBEAT ), Buffer.from( `${ process.pid }\n` ) );
	}

	private read() {
		return readIfPresent( this.path( 'enqueue.php' ) )?.toString();
	}

	private path( name: string ) {
		return path.join( this.folder, name );
	}
}
