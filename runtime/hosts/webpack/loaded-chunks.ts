import type { WebpackHot } from './types';

/**
 * Each chunk's script pushes itself onto a global list, and the runtime's code for loading chunks
 * goes through that list when it runs. A hot update that adds or removes a chunk runs that code
 * again, which would bring a removed chunk back and run its old entry. So the list is emptied first.
 *
 * @param name The config's `output.chunkLoadingGlobal`.
 */
export function forgetLoadedChunks( hot: WebpackHot, name: string ): void {
	hot.addStatusHandler( ( status ) => {
		const list: unknown = Reflect.get( self, name );
		if ( status === 'dispose' && Array.isArray( list ) ) {
			list.length = 0;
		}
	} );
}
