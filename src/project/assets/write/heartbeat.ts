// How PHP tells a running dev server from files that were left behind, or deployed by mistake.
import { createHash } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import os from 'node:os';

export const HEARTBEAT_SECONDS = 3;

const OS_FAMILIES: Record< string, string > = {
	win32: 'Windows',
	darwin: 'Darwin',
	linux: 'Linux',
};
const LOOPBACK_FOR: Record< string, string > = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** The JSON that a running dev server keeps writing to a file. */
export function heartbeatOf( { address, family, port }: AddressInfo, more: object ): Buffer {
	const host = LOOPBACK_FOR[ address ] ?? address;
	const heartbeat = {
		// It is in the content because a copy has another date, and an unpacked zip may be hours ahead.
		time: Math.round( Date.now() / 1000 ),
		// Windows and WSL share a host name, and not always their loopback ports.
		machine: createHash( 'md5' )
			.update( os.hostname() + OS_FAMILIES[ process.platform ] )
			.digest( 'hex' ),
		host: family === 'IPv6' ? `[${ host }]` : host,
		port,
		...more,
	};
	return Buffer.from( JSON.stringify( heartbeat ) );
}

/** The body of a PHP function of `$server`, which is that JSON decoded. */
export const IS_RUNNING = `if ( abs( time() - ( $server['time'] ?? 0 ) ) > ${ 4 * HEARTBEAT_SECONDS } ) {
	return false;
}
// PHP in a container cannot reach the server's port, so there the heartbeat alone decides.
$can_probe = function_exists( 'fsockopen' ) && function_exists( 'gethostname' );
if ( ! $can_probe || md5( gethostname() . PHP_OS_FAMILY ) !== $server['machine'] ) {
	return true;
}
return (bool) @fsockopen( $server['host'], $server['port'], $code, $cause, 1 );`;
