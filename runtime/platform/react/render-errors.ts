/** Hears of what components throw. React tells only the error boundary, the console and the window. */

export interface RenderError {
	error: unknown;
	/** Its first line, by which one error is told from another. */
	summary: string;
	/** It was found in the console, which is not listened to for most of the time. */
	wasLogged: boolean;
}

type Listener = ( thrown: RenderError ) => void;

/** The functions from which React's development build reports an error of a render or an effect. */
const RENDERING = /\b(beginWork|captureCommitPhaseError|logUncaughtError)/;
const LOGGING = /\blogCa(ptured|ught)Error|react-dom/;
const COMPONENT_STACK = /^The above error occurred in (.*):\n/;
const MAX_CALLS = 30;
/** In WebKit that goes for Vite's modules, though they come with CORS. */
const HIDDEN = "Only the browser's console has the error, since it comes from another origin";

/** When React 18 logs a stack of components, it has usually just reported their error. */
let hasJustThrown = false;

/** The calls that have led to the caller, which comes first. */
function readCalls(): string[] {
	const limit = Reflect.get( Error, 'stackTraceLimit' );
	Reflect.set( Error, 'stackTraceLimit', MAX_CALLS );
	const { stack = '' } = new Error();
	Reflect.set( Error, 'stackTraceLimit', limit );
	return stack.match( /^.*:\d+:\d+\)?$/gm )?.slice( 1 ) ?? [];
}

const describe = ( error: unknown, wasLogged: boolean ): RenderError => ( {
	error,
	summary: String( error ).split( '\n' )[ 0 ],
	wasLogged,
} );

/** React 18 reports an error before it renders once more, so the listener can still avert the crash. */
export function onReportedError( listener: Listener ): void {
	window.addEventListener( 'error', ( { error, message } ) => {
		if ( readCalls().some( ( it ) => RENDERING.test( it ) ) ) {
			hasJustThrown = true;
			setTimeout( () => ( hasJustThrown = false ) );
			listener( describe( message === 'Script error.' ? HIDDEN : error, false ) );
		}
	} );
}

/** React 18 withholds the error of an element with wrong props, such as a `style` that is a string. */
function errorIn( args: unknown[] ): unknown {
	const [ , where ] =
		( typeof args[ 0 ] === 'string' && COMPONENT_STACK.exec( args[ 0 ] ) ) || [];
	return where && ! hasJustThrown
		? Object.assign( new Error( `React cannot render ${ where }` ), { stack: args[ 0 ] } )
		: args.find( ( it ) => it instanceof Error );
}

/**
 * React's production build only logs an error. Meanwhile the console gives this file as the source
 * of every error, so do not listen for long.
 *
 * @return What stops listening.
 */
export function onLoggedError( listener: Listener ): () => void {
	const { error: log } = console;
	let isOn = true;
	function spy( ...args: unknown[] ) {
		const [ , caller = '' ] = readCalls();
		const error = isOn && LOGGING.test( caller ) && errorIn( args );
		if ( error ) {
			listener( describe( error, true ) );
		}
		log.apply( console, args );
	}
	console.error = spy;
	return () => {
		isOn = false;
		if ( console.error === spy ) {
			console.error = log;
		}
	};
}
