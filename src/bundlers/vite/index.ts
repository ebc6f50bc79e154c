import { productionBuild } from './build';
import { compileJsx, trackCalls } from './compile';
import { devModules } from './dev/modules';
import { devServer } from './dev/server';
import { servedGlobals } from './globals';
import { instrument, Keys } from './dev/instrument';
import { checkVite, isHot, type Vite } from './vite';

/**
 * Builds and serves what the project's assets.json lists, and writes build/enqueue.php.
 *
 * @param options.watch Folders outside the project whose saves update pages too, such as a parent theme.
 */
function blockRefresh( { watch = [] }: { watch?: string | string[] } = {} ): Vite.Plugin[] {
	checkVite();
	const keys = new Keys();
	const hot = ( plugin: Vite.Plugin ): Vite.Plugin => ( {
		...plugin,
		apply: ( _, environment ) => isHot( environment ),
	} );
	return [
		...[ ...devServer( keys, [ watch ].flat() ), devModules( keys ), trackCalls() ].map( hot ),
		compileJsx(),
		...[ ...servedGlobals(), instrument( keys ) ].map( hot ),
		...productionBuild(),
	];
}

export = blockRefresh;
