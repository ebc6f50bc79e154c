import type { WebpackRequire } from './types';

const CLIENT = /dev-server\/client\/index\.js\?/;

/**
 * Each entry requires the dev server's client, by an id that holds the server's port. After a restart
 * on another port, an entry that is new to the page would throw for want of that module, or start a
 * second client. Call this once the page has one.
 */
export function keepOneClient( webpack: WebpackRequire ): void {
	webpack.i.push( ( options ) => {
		if ( CLIENT.test( options.id ) ) {
			options.factory = () => {};
		}
	} );
}
