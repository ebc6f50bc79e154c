// Keeps the folder from which the line that `init` added connects every page of the site.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { CONNECT_PHP, HEARTBEAT_SECONDS, type ClientScript, type Heartbeat } from '../assets';
import { relativePath } from '../shared/paths';
import type { BuildFiles } from './build-files';

const OS_FAMILIES: Record< string, string > = {
	win32: 'Windows',
	darwin: 'Darwin',
	linux: 'Linux',
};
const LOOPBACK_FOR: Record< string, string > = { '0.0.0.0': '127.0.0.1', '::': '::1' };
const HEARTBEAT = /^heartbeat.*\.json$/;

const md5 = ( text: string ) => createHash( 'md5' ).update( text ).digest( 'hex' );

export class ConnectFolder {
	private readonly heartbeatFile;
	private readonly sharedFiles;
	private readonly timer;

	/**
	 * @param variant Tells this server from the project's others, which share the folder.
	 * @param scripts What pages load. A `file` is a URL or an absolute path.
	 */
	constructor(
		private readonly folder: string,
		buildFiles: BuildFiles,
		{
			variant,
			address,
			scripts,
		}: { variant: string; address: AddressInfo; scripts: ClientScript[] }
	) {
		this.heartbeatFile = path.join(
			folder,
			`heartbeat-${ md5( variant ).slice( 0, 8 ) }.json`
		);
		this.sharedFiles = new Map( [
			[ path.join( folder, '.gitignore' ), '*\n' ],
			[ path.join( folder, 'connect.php' ), CONNECT_PHP ],
		] );
		this.sharedFiles.forEach( ( text, file ) => buildFiles.write( file, Buffer.from( text ) ) );

		const host = LOOPBACK_FOR[ address.address ] ?? address.address;
		const server = {
			// Windows and WSL share a host name, and not always their loopback ports.
			machine: md5( os.hostname() + OS_FAMILIES[ process.platform ] ),
			host: address.family === 'IPv6' ? `[${ host }]` : host,
			port: address.port,
			scripts: scripts.map( ( it ) =>
				path.isAbsolute( it.file ) ? { ...it, file: relativePath( folder, it.file ) } : it
			),
		};
		const beat = () => {
			const heartbeat: Heartbeat = { time: Math.round( Date.now() / 1000 ), ...server };
			buildFiles.write( this.heartbeatFile, Buffer.from( JSON.stringify( heartbeat ) ) );
		};
		beat();
		this.timer = setInterval( beat, HEARTBEAT_SECONDS * 1000 ).unref();
	}

	/** The last server to stop takes the folder with it, unless that holds files of the user's. */
	close(): void {
		clearInterval( this.timer );
		try {
			fs.rmSync( this.heartbeatFile, { force: true } );
			if ( ! fs.readdirSync( this.folder ).some( ( name ) => HEARTBEAT.test( name ) ) ) {
				this.sharedFiles.forEach( ( _, file ) => fs.rmSync( file, { force: true } ) );
				fs.rmdirSync( this.folder );
			}
		} catch {
			// What stays does nothing without a heartbeat.
		}
	}
}
