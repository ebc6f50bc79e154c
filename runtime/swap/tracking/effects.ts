/** A module's side effects: those that an update undoes, and those that make it reload the page. */
import { because, type Cause } from '../../../src/shared/causes';
import { markActive } from '../history/replay';
import type { Effect, Version } from '../history/modules';
import { unwatched, type Context } from '../update/context';
import { beginLateUpdate, openUpdate } from '../update/update';
import type { AnyFunction } from '../../platform/wordpress';
import type { TrackedCall } from './registration';

/** A timer that redraws a clock would add marks for ever. Beyond this many, all of them count. */
const MAX_MARKS = 1000;

/** @return A function that forgets the effect. */
function addEffect( owner: Version, effect: Effect ): () => void {
	owner.effects.add( effect );
	markActive( owner );
	return () => void owner.effects.delete( effect );
}

/**
 * Records a side effect that the runtime cannot undo. The module does not run again while it remains.
 *
 * @param remains For one that the module's own dispose handler might undo: whether it is still there.
 */
export function leaveMark( { version }: Context, cause: Cause, remains?: () => boolean ): void {
	const { marks } = version.module;
	if ( marks.length <= MAX_MARKS ) {
		marks.push( { cause, remains: marks.length < MAX_MARKS ? remains : undefined } );
	}
	if ( ! remains || version.followsUnseen ) {
		version.reloadCause ??= cause;
	}
	if ( version.isRetired ) {
		// A promise has called back after the edit, so the old code has changed the page.
		unwatched( beginLateUpdate );
		openUpdate()!.requireReload( version.file, cause );
	}
}

/**
 * Records a listener, a timer or an observer, which ends with its version.
 *
 * @param name The function that started it.
 * @return A function that forgets it.
 */
export function startEffect( context: Context, name: string, effect: Effect ): () => void {
	const { version } = context;
	if ( version.isRetired ) {
		effect.setActive?.( false );
		effect.dispose?.();
		return () => {};
	}
	if ( version.followsUnseen ) {
		leaveMark( context, because( 'lastingCall', name ) );
	}
	version.started.set( name, ( version.started.get( name ) ?? 0 ) + 1 );
	return addEffect( version, { ...effect, name } );
}

export function subscribe( { args, call, context, holder }: TrackedCall ): unknown {
	const owner = context?.version ?? holder;
	const [ listener, ...rest ] = args as [ AnyFunction, ...unknown[] ];
	if ( owner.isRetired ) {
		return () => {};
	}
	let isActive = true;
	const unsubscribe = call( [ () => isActive && listener(), ...rest ] ) as () => void;
	const forget = addEffect( owner, {
		setActive: ( value ) => ( isActive = value ),
		dispose: unsubscribe,
	} );
	owner.module.hasRegistered = true;
	return () => {
		forget();
		unsubscribe();
	};
}
