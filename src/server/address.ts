// `server.json` tells the site's pages where the dev server is, and admits them to it.
import path from 'node:path';
import type { ServerAddress } from '../../runtime/shared/protocol';
import { OPCACHE_PHP } from '../project/assets';
import { OPCACHE_FILE } from '../shared/opcache';
import type { BuildFiles } from './build-files';
import type { ChangeLog } from './change-log';
import { readIfPresent, removeFile } from './disk';

/** Pages tell a running server from a deployed copy of its file by the time in it. */
const BEAT_MS = 5000;

/**
 * Keeps these files up to date, with an `opcache.php` beside each.
 *
 * @return A function that removes them, and says whether they were still this server's.
 */
export function publishAddress(
	files: string[],
	address: Omit< ServerAddress, 'stamp' | 'time' >,
	{ log, buildFiles }: { log: ChangeLog; buildFiles: BuildFiles }
): () => boolean {
	let stamp: number | undefined;

	function writeTo( some: string[] ) {
		const content = JSON.stringify( {
			...address,
			stamp: stamp!,
			time: Date.now(),
		} satisfies ServerAddress );
		some.forEach( ( file ) => buildFiles.write( file, Buffer.from( content ) ) );
	}
	// A second server for the same project may have taken a file over.
	const isOwn = ( file: string ) => readIfPresent( file )?.includes( address.token );

	// It is written after the files that changed, so a site that has its stamp has those too.
	function write() {
		if ( stamp !== log.stamp ) {
			( { stamp } = log );
			writeTo( files );
		}
	}
	write();
	const scriptBeside = ( file: string ) => path.join( path.dirname( file ), OPCACHE_FILE );
	files.forEach( ( file ) =>
		buildFiles.write( scriptBeside( file ), Buffer.from( OPCACHE_PHP ) )
	);
	log.prependListener( 'settled', write );
	const timer = setInterval( () => writeTo( files.filter( isOwn ) ), BEAT_MS ).unref();

	return () => {
		clearInterval( timer );
		log.off( 'settled', write );
		const own = files.filter( ( file ) => isOwn( file ) ?? true );
		try {
			[ ...own, ...own.map( scriptBeside ) ].forEach( ( file ) => removeFile( file ) );
		} catch {
			// A locked file must not keep the others from being tidied. Its time shows that it is stale.
		}
		return own.length === files.length;
	};
}
