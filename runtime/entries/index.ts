/** `wp-block-refresh/runtime`, for webpack and Rspack. Only generated code imports it. */
import type { Tracker } from '../shared/tracker';
import { passThrough } from '../hosts/pass-through';
import { connectWebpack } from '../hosts/webpack';
import type { WebpackHot, WebpackRequire } from '../hosts/webpack/types';

declare const module: { hot?: WebpackHot; loaded: boolean };
declare const __webpack_require__: WebpackRequire;

// Webpack keeps `loaded` up to date on every module only if some module mentions it.
const findTracker =
	module.hot && ! module.loaded && typeof document !== 'undefined'
		? connectWebpack( __webpack_require__, module.hot )
		: undefined;

/**
 * @param _file The module's path, for whoever reads the generated code.
 * @param hot   The module's hot API. Without one, calls go straight to WordPress.
 */
export function createDisposer( _file: string, hot?: object ): Tracker {
	return ( hot && findTracker?.( hot as WebpackHot ) ) ?? passThrough;
}
