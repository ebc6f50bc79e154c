// `server.json` tells the site's pages where the dev server is, and admits them to it.
import type { ServerAddress } from '../../runtime/shared/protocol';
import type { BuildFiles } from './build-files';
import type { ChangeLog } from './change-log';
import { readIfPresent, removeFile } from './disk';

/**
 * Keeps these files up to date.
 *
 * @return A function that removes them, and says whether they were still this server's.
 */
export function publishAddress(
	files: string[],
	address: Omit< ServerAddress, 'stamp' >,
	{ log, buildFiles }: { log: ChangeLog; buildFiles: BuildFiles }
): () => boolean {
	let stamp: number | undefined;

	// It is written after the files that changed, so a site that has its stamp has those too.
	function write() {
		if ( stamp !== log.stamp ) {
			( { stamp } = log );
			const content = JSON.stringify( { ...address, stamp } satisfies ServerAddress );
			files.forEach( ( file ) => buildFiles.write( file, Buffer.from( content ) ) );
		}
	}
	write();
	log.prependListener( 'settled', write );

	return () => {
		log.off( 'settled', write );
		// A second server for the same project may have taken a file over.
		const own = files.filter(
			( it ) => readIfPresent( it )?.includes( address.token ) ?? true
		);
		own.forEach( ( file ) => removeFile( file ) );
		return own.length === files.length;
	};
}
