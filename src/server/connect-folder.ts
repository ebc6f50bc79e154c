// Keeps the folder from which the line that `init` added connects every page of the site.
import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import {
	CONNECT_PHP,
	heartbeatOf,
	HEARTBEAT_SECONDS,
	OPCACHE_PHP,
	type ClientScript,
} from '../project/assets';
import { shortHash } from '../shared/file-state';
import { OPCACHE_FILE } from '../shared/opcache';
import { relativePath } from '../shared/paths';
import type { BuildFiles } from './build-files';
import { readIfPresent, removeFile } from './disk';

const HEARTBEAT = /^heartbeat.*\.json$/;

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
		this.heartbeatFile = path.join( folder, `heartbeat-${ shortHash( variant ) }.json` );
		const ignoreFile = path.join( folder, '.gitignore' );
		this.sharedFiles = new Map( [
			[ ignoreFile, '*\n' ],
			[ path.join( folder, 'connect.php' ), CONNECT_PHP ],
			[ path.join( folder, OPCACHE_FILE ), OPCACHE_PHP ],
		] );
		// The project may have a folder of this name, with a `.gitignore` of its own.
		if ( String( readIfPresent( ignoreFile ) ?? '*\n' ) !== '*\n' ) {
			this.sharedFiles.delete( ignoreFile );
		}
		this.sharedFiles.forEach( ( text, file ) => buildFiles.write( file, Buffer.from( text ) ) );

		const listed = scripts.map( ( it ) =>
			path.isAbsolute( it.file ) ? { ...it, file: relativePath( folder, it.file ) } : it
		);
		const beat = () =>
			buildFiles.write( this.heartbeatFile, heartbeatOf( address, { scripts: listed } ) );
		beat();
		this.timer = setInterval( beat, HEARTBEAT_SECONDS * 1000 ).unref();
	}

	/** The last server to stop takes the folder with it, unless that holds files of the user's. */
	close(): void {
		clearInterval( this.timer );
		try {
			removeFile( this.heartbeatFile );
			if ( ! fs.readdirSync( this.folder ).some( ( name ) => HEARTBEAT.test( name ) ) ) {
				this.sharedFiles.forEach( ( _, file ) => removeFile( file ) );
				fs.rmdirSync( this.folder );
			}
		} catch {
			// What stays does nothing without a heartbeat.
		}
	}
}
