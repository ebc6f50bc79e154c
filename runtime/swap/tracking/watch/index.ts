/**
 * Sees what a module does to the page as it runs, through the DOM, timers, the network, jQuery and
 * WordPress's packages. The spies are in place only while a module or one of its callbacks is running.
 */
import { because } from '../../../../src/shared/causes';
import { unwatched, watchedContext, type Watch } from '../../update/context';
import type { AnyFunction } from '../../../platform/wordpress';
import { leaveMark } from '../effects';
import { watchAwaits } from './awaits';
import { watchElements } from './elements';
import { watchPackages } from './packages';
import { findSpies, type Spy } from './spies';

interface Placed {
	name: string;
	/** Whether other code has put a function of its own in the spy's place. */
	isReplaced(): boolean;
	remove(): void;
}

function wrap( original: AnyFunction, { name, handle }: Spy ): AnyFunction {
	const intercept = (
		receiver: unknown,
		args: unknown[],
		call: ( args: unknown[] ) => unknown
	) => {
		const context = watchedContext();
		return context
			? unwatched( () => handle( { name, receiver, args, call, context } ) )
			: call( args );
	};
	return new Proxy( original, {
		apply: ( _, receiver, args ) =>
			intercept( receiver, args, ( given ) => Reflect.apply( original, receiver, given ) ),
		construct: ( _, args, subclass ) =>
			intercept( undefined, args, ( given ) =>
				Reflect.construct( original, given, subclass )
			) as object,
	} );
}

function place( spy: Spy ): Placed[] {
	const { holder = {}, name, part = 'value' } = spy;
	const read = () => Object.getOwnPropertyDescriptor( holder, name )?.[ part ] as unknown;
	const write = ( value: unknown ) => Reflect.defineProperty( holder, name, { [ part ]: value } );
	const original = read();
	const wrapper = typeof original === 'function' && wrap( original as AnyFunction, spy );
	return wrapper && write( wrapper )
		? [ { name, isReplaced: () => read() !== wrapper, remove: () => write( original ) } ]
		: [];
}

export function startWatch(): Watch {
	const watches = [ watchAwaits(), watchElements() ];
	const stopWatchingPackages = watchPackages();
	const placed = new Set( findSpies().flatMap( place ) );

	return {
		flush( context ) {
			watches.forEach( ( it ) => it.flush( context ) );
			for ( const spy of placed ) {
				if ( spy.isReplaced() && placed.delete( spy ) && context ) {
					leaveMark( context, because( 'replacedGlobal', spy.name ) );
				}
			}
		},
		stop() {
			placed.forEach( ( spy ) => spy.remove() );
			stopWatchingPackages();
			watches.forEach( ( it ) => it.stop() );
		},
	};
}
