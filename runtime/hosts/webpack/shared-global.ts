/**
 * Up to wp-scripts 29, each entry has a webpack runtime of its own. Hot update chunks call one
 * global function, which each of those runtimes overwrites, so the last runtime would receive the
 * updates of all: https://github.com/webpack/webpack/issues/18668
 *
 * This makes the global a getter that returns the function of the runtime that requested the chunk.
 */
import type { ModuleFactory, WebpackRequire } from './types';

type Modules = Record< string, ModuleFactory >;
type Receiver = ( chunk: string, modules: Modules, runtime?: ( webpack: unknown ) => void ) => void;

const GLOBAL = /^(webpack|rspack)HotUpdate/;
/**
 * A property of a hot update's `script` element: the global functions of the runtime that requested
 * it.
 */
const RECEIVERS = Symbol.for( 'wp-block-refresh.update-receivers' );

/** On the module cache. */
const LISTENER = Symbol.for( 'wp-block-refresh.update-listener' );

type UpdateScript = Element & { [ RECEIVERS ]?: Map< string, Receiver > };

/** Call it while the bundle first runs, when the global still holds this runtime's function. */
export function receiveOwnUpdates( webpack: WebpackRequire ): void {
	const { l: loadScript } = webpack;
	if ( ! loadScript ) {
		return;
	}
	const names = Object.keys( self ).filter( ( name ) => GLOBAL.test( name ) );
	const receivers = new Map( names.map( ( name ) => [ name, keepReceiver( name, webpack ) ] ) );
	names.forEach( dispatchByScript );
	// The dev server's client needs them too. Each module has its own `require`, and they share the cache.
	Reflect.set( webpack.c, RECEIVERS, receivers );

	webpack.l = ( url, ...rest ) => {
		loadScript( url, ...rest );
		const script = document.head.lastElementChild;
		if ( script && url.includes( '.hot-update.' ) ) {
			markAsOwnUpdate( script, webpack );
		}
	};
}

/** Has this runtime receive the hot update that the script holds. */
export function markAsOwnUpdate( script: UpdateScript, webpack: WebpackRequire ): void {
	script[ RECEIVERS ] = Reflect.get( webpack.c, RECEIVERS );
}

/** The listener gets the modules of each chunk of a hot update before webpack does, and may add to them. */
export function onIncomingModules( webpack: WebpackRequire, listener: ( it: Modules ) => void ) {
	Reflect.set( webpack.c, LISTENER, listener );
}

/**
 * A hot update may replace webpack's chunk-loading runtime, as it does when a block is added. That
 * assigns a new function, which has to be called from then on.
 */
function keepReceiver( name: string, { c: cache }: WebpackRequire ): Receiver {
	const readGlobal = () => Reflect.get( self, name ) as Receiver;
	let own = readGlobal();
	return ( chunk, modules, runtime ) => {
		// The update may be applied while this script is still the current one.
		delete ( document.currentScript as UpdateScript )[ RECEIVERS ];
		Reflect.get( cache, LISTENER )?.( modules );
		own( chunk, modules, ( webpack ) => {
			const before = readGlobal();
			runtime?.( webpack );
			own = readGlobal() === before ? own : readGlobal();
		} );
	};
}

function dispatchByScript( name: string ): void {
	let { value: latest } = Object.getOwnPropertyDescriptor( self, name )!;
	if ( ! latest ) {
		return;
	}
	Object.defineProperty( self, name, {
		get: () => ( document.currentScript as UpdateScript )?.[ RECEIVERS ]?.get( name ) ?? latest,
		set: ( receiver ) => ( latest = receiver ),
	} );
}
