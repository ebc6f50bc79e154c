/**
 * The code after an `await` runs on behalf of its module, as a `then` callback does. No function is
 * called for an `await`, but it reads the promise's `constructor` just before it subscribes. So one
 * callback is put ahead of it, to enter the module's context, and one behind it, to leave again.
 */
import { currentContext, pushContext, watchedContext, type Watch } from '../../update/context';

const { prototype } = Promise;
const { then } = prototype;
let isSubscribing = false;

function whenSettled( promise: unknown, callback: () => void ): void {
	// `then` reads `constructor` too.
	isSubscribing = true;
	try {
		void then.call( promise, callback, callback );
	} finally {
		isSubscribing = false;
	}
}

export function watchAwaits(): Watch {
	const own = Object.getOwnPropertyDescriptor( prototype, 'constructor' )!;
	const unfinished: Array< () => void > = [];

	function get( this: unknown ): unknown {
		const context = ! isSubscribing && this instanceof Promise && watchedContext();
		if ( context ) {
			const { version, importsBefore = version.imports.length } = context;
			let hasEnded = false;
			const leave = () => {
				hasEnded = true;
				currentContext();
			};
			whenSettled( this, () =>
				pushContext( { version, phase: 'late', importsBefore, hasEnded: () => hasEnded } )
			);
			unfinished.push( () => whenSettled( this, leave ) );
		}
		return own.value;
	}
	// Code that builds a subclass by hand assigns to the inherited property.
	function set( this: object, value: unknown ): void {
		Object.defineProperty( this, 'constructor', { ...own, value } );
	}
	Object.defineProperty( prototype, 'constructor', { get, set, configurable: true } );

	return {
		flush: () => unfinished.splice( 0 ).forEach( ( finish ) => finish() ),
		stop: () => void Object.defineProperty( prototype, 'constructor', own ),
	};
}
