/** During an update, notices lasting side effects that did not go through a tracker. */

type Method = ( this: unknown, ...args: unknown[] ) => unknown;

let noticed: string | undefined;
let domObserver: MutationObserver | undefined;

function describeListener( target: unknown ): string | undefined {
	if ( target instanceof Node && ! target.isConnected ) {
		return undefined;
	}
	if ( target instanceof Node || ( target ?? window ) === window ) {
		const isReactRoot = Object.keys( target ?? {} ).some( ( key ) =>
			key.startsWith( '__reactContainer' )
		);
		return isReactRoot ? 'calls createRoot' : 'calls addEventListener';
	}
	return undefined;
}

function spy(
	object: object | undefined,
	name: string,
	describe: ( receiver: unknown ) => string | undefined
): () => void {
	const methods = ( object ?? {} ) as Record< string, Method >;
	const original = methods[ name ];
	methods[ name ] = function ( ...args ) {
		noticed ??= describe( this );
		return original.apply( this, args );
	};
	return () => {
		methods[ name ] = original;
	};
}

/** @return A function that stops watching. */
export function watchSideEffects(): () => void {
	const { jQuery } = window as { jQuery?: { event: object } };
	const observers = [
		window.MutationObserver,
		window.ResizeObserver,
		window.IntersectionObserver,
	];

	domObserver = new MutationObserver( () => {} );
	domObserver.observe( document.body ?? document, { childList: true, subtree: true } );
	const restorers = [
		spy( EventTarget.prototype, 'addEventListener', describeListener ),
		spy( window, 'setInterval', () => 'calls setInterval' ),
		spy( jQuery?.event, 'add', () => 'adds a jQuery event handler' ),
		...observers.map( ( observer ) =>
			spy( observer?.prototype, 'observe', () => `starts a ${ observer.name }` )
		),
	];

	return () => {
		restorers.forEach( ( restore ) => restore() );
		domObserver?.disconnect();
		domObserver = noticed = undefined;
	};
}

/** Whether `watchSideEffects` is on, as it is for the length of each update. */
export const isWatching = (): boolean => domObserver !== undefined;

/** The first side effect since the last call, as the end of a sentence about a file. */
export function takeSideEffect(): string | undefined {
	const hasAddedNodes = domObserver
		?.takeRecords()
		.some( ( { addedNodes } ) => addedNodes.length );
	const effect = noticed ?? ( hasAddedNodes ? 'adds elements to the page' : undefined );
	noticed = undefined;
	return effect;
}
