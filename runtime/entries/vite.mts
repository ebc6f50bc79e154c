/** `wp-block-refresh/runtime` under Vite, and what the plugin's additions to each module call. */
import type { Tracker } from '../shared/host';
import { passThrough } from '../hosts/pass-through';
import { findTracker } from '../hosts/vite';
import { listen, type Hot } from '../hosts/vite/client';

export { entryLoaded, moduleEnded, moduleStarted, watchedPackages } from '../hosts/vite';
export { createSignature, registerComponent } from '../hosts/vite/refresh';

export const createDisposer = ( _file: string, hot?: object ): Tracker =>
	findTracker( hot ) ?? passThrough;

listen( ( import.meta as ImportMeta & { hot: Hot } ).hot );
