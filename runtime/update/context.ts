/** Knows on whose behalf code is running, which decides who owns a registration. */
import { findChangedRegistries, observeRegistry } from '../history/replay';
import type { Phase, Version } from '../history/modules';
import { takeSideEffect } from './untracked';
import { openUpdate } from './update';

export interface Context {
	version: Version;
	phase: Phase;
	/** For a callback: how many of the module's imports had run when it was scheduled. */
	importsBefore?: number;
	hasEnded?: () => boolean;
}

const stack: Context[] = [];

export function currentContext(): Context | undefined {
	while ( stack.at( -1 )?.hasEnded?.() ) {
		blame( stack.pop() );
	}
	return stack.at( -1 );
}

function blame( context: Context | undefined ): void {
	const changed = findChangedRegistries();
	changed.forEach( ( it ) => observeRegistry( it, { isInUpdate: !! openUpdate() } ) );
	const [ registry ] = changed;
	const sideEffect = takeSideEffect();
	if ( ! context ) {
		return;
	}
	if ( registry ) {
		context.version.obstacle ??= `changes ${ registry.title } through a call that is not tracked`;
	}
	if ( sideEffect && context.version.isReplacement ) {
		context.version.repeatedEffect ??= `${ sideEffect }, which would happen twice`;
	}
}

/**
 * Puts whatever has changed since the last checkpoint down to the running module, unless it was
 * expected. It is cheap when nothing has.
 */
export function checkpoint( { isExpected = false } = {} ): void {
	if ( isExpected ) {
		findChangedRegistries();
		takeSideEffect();
	} else {
		blame( currentContext() );
	}
}

export function pushContext( context: Context ): void {
	checkpoint();
	stack.push( context );
}

export function popContext(): void {
	checkpoint();
	stack.pop();
}

export function runInContext< Result >( context: Context, run: () => Result ): Result {
	pushContext( context );
	try {
		return run();
	} finally {
		popContext();
	}
}
