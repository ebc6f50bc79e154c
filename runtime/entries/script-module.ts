/** `wp-block-refresh/runtime` in a script module. It runs first in each bundle. */
import type { Tracker } from '../shared/host';
import type { Self } from '../shared/entry-script';
import { connectScriptModule } from '../hosts/script-module';

declare const __BLOCK_REFRESH_SELF__: Self;

export const createDisposer: () => Tracker = connectScriptModule( __BLOCK_REFRESH_SELF__ );
