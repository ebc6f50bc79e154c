import { productionBuild } from './build';
import { compileJsx, trackCalls } from './compile';
import { devModules } from './dev-modules';
import { devServer } from './dev-server';
import { servedGlobals } from './globals';
import { instrument, Keys } from './instrument';
import type { Vite } from './vite';

/** Builds and serves what the project's assets.json lists, and writes build/enqueue.php. */
function blockRefresh(): Vite.Plugin[] {
	const keys = new Keys();
	return [
		devServer( keys ),
		devModules( ( id ) => keys.of( id ) ),
		trackCalls(),
		compileJsx(),
		...servedGlobals(),
		instrument( keys ),
		...productionBuild(),
	];
}

export = blockRefresh;
