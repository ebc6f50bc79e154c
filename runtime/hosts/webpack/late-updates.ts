/**
 * webpack fetches a hot update's manifest and chunks only once, and reloads the page or gives up if
 * one is missing. They are served by the site, which may get them late, so this makes webpack try
 * again for ten seconds.
 */
import { because } from '../../../src/shared/causes';
import { waitForSite } from '../../follow/client/late-files';
import { reloadPage } from '../../developer/reload';
import { never } from '../../shared/waiting';
import { saveOfUpdate } from './saves';
import type { WebpackHot, WebpackRequire } from './types';

export function waitForLateUpdates( webpack: WebpackRequire, hot: WebpackHot ): void {
	const { l: loadScript } = webpack;
	let { hmrM: fetchManifest } = webpack;
	if ( ! fetchManifest || ! loadScript ) {
		return;
	}

	const waitForManifest = async () => {
		const save = saveOfUpdate( webpack );
		const manifest = await waitForSite( async () => fetchManifest!(), save );
		if ( ! manifest ) {
			reloadPage( 'the dev server', because( 'noUpdate' ), save );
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
		const save = saveOfUpdate( webpack );
		void waitForSite( hasLoaded, save ).then( ( isLoaded ) => {
			if ( ! isLoaded ) {
				reloadPage( url, because( 'notLoaded' ), save );
			}
			done( outcome );
		} );
	};
}
