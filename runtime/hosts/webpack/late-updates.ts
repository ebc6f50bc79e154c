/**
 * webpack fetches a hot update's manifest and chunks only once, and reloads the page or gives up if
 * one is missing. They are served by the site, which may get them late, so this makes webpack try
 * again for ten seconds.
 */
import { because } from '../../../src/shared/causes';
import { waitForSite } from '../../follow/client/late-files';
import { reloadPage } from '../../developer/reload';
import { never } from '../../shared/waiting';
import type { WebpackHot, WebpackRequire } from './types';

export function waitForLateUpdates( webpack: WebpackRequire, hot: WebpackHot ): void {
	const { l: loadScript } = webpack;
	let { hmrM: fetchManifest } = webpack;
	if ( ! fetchManifest || ! loadScript ) {
		return;
	}

	const waitForManifest = async () => {
		const manifest = await waitForSite( async () => fetchManifest!() );
		if ( ! manifest ) {
			reloadPage( 'the dev server', because( 'noUpdate' ) );
		}
		return manifest ?? never();
	};
	// A hot update that replaces webpack's chunk-loading runtime assigns `hmrM` again, so it is
	// wrapped anew on each change of status.
	hot.addStatusHandler( () => {
		if ( webpack.hmrM !== waitForManifest ) {
			fetchManifest = webpack.hmrM;
			webpack.hmrM = waitForManifest;
		}
	} );

	webpack.l = ( url, done, ...rest ) => {
		let outcome: Event | undefined;
		const hasLoaded = async () => {
			outcome = await new Promise( ( resolve ) => loadScript( url, resolve, ...rest ) );
			return outcome?.type === 'load';
		};
		if ( ! url.includes( '.hot-update.' ) ) {
			return loadScript( url, done, ...rest );
		}
		void waitForSite( hasLoaded ).then( ( isLoaded ) => {
			if ( ! isLoaded ) {
				reloadPage( url, because( 'notLoaded' ) );
			}
			done( outcome );
		} );
	};
}
