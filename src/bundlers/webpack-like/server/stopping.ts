// Pages run an early update before its build is on disk. If the dev server dropped that build, the next
// one would start from an older build than theirs, and could send them no update.
import type { Pages } from '../../../server/pages';
import type { DevServer } from './dev-server';

const pagesOf = new WeakMap< DevServer, Pages >();

/** Resolves when the disk has every build that the dev server's pages run. */
export async function whenReadyToStop( devServer?: DevServer ): Promise< void > {
	await ( devServer && pagesOf.get( devServer )?.endEarlyUpdates() );
}

/** Makes the dev server finish such a build, whoever stops it. */
export function writeBeforeStopping( devServer: DevServer, pages: Pages ): void {
	pagesOf.set( devServer, pages );
	const stop = devServer.stop.bind( devServer );
	devServer.stop = () => whenReadyToStop( devServer ).then( stop );
}
