/**
 * Up to wp-scripts 29, each entry has a webpack runtime of its own. All of a project's runtimes
 * assign the same global function for their updates to call, so the last would get them all.
 */
import type { WebpackRequire } from './types';

type Receiver = ( chunk: string, modules: object, runtime?: ( webpack: unknown ) => void ) => void;

const GLOBAL = /^(webpack|rspack)HotUpdate/;
/** On an update's script: the receivers that were current when the runtime that asked for it ran. */
const RECEIVERS = Symbol.for( 'wp-block-refresh.update-receivers' );

type UpdateScript = Element & { [ RECEIVERS ]?: Map< string, Receiver > };

/** Call it while the bundle first runs, when the global still holds this runtime's function. */
export function receiveOwnUpdates( webpack: WebpackRequire ): void {
	const { l: loadScript } = webpack;
	if ( ! loadScript ) {
		return;
	}
	const names = Object.keys( self ).filter( ( name ) => GLOBAL.test( name ) );
	const receivers = new Map( names.map( ( name ) => [ name, keepReceiver( name ) ] ) );
	names.forEach( dispatchByScript );

	webpack.l = ( url, ...rest ) => {
		loadScript( url, ...rest );
		const script = document.head.lastElementChild as UpdateScript | null;
		if ( script && url.includes( '.hot-update.' ) ) {
			script[ RECEIVERS ] = receivers;
		}
	};
}

/** An update may replace webpack's code for chunks, as a new block does. That assigns a new function. */
function keepReceiver( name: string ): Receiver {
	const readGlobal = () => Reflect.get( self, name ) as Receiver;
	let own = readGlobal();
	return ( chunk, modules, runtime ) => {
		// The update may be applied while this script is still the current one.
		delete ( document.currentScript as UpdateScript )[ RECEIVERS ];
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
