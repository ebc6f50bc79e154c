/** Knows on whose behalf code is running, which decides who owns a registration. */
import { findChangedRegistries, observeRegistry } from '../history/replay';
import type { Phase, Version } from '../history/modules';
import { isWatching, takeSideEffect } from './untracked';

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
	changed.forEach( ( it ) => observeRegistry( it, { isInUpdate: isWatching() } ) );
	const [ registry ] = changed;
	const sideEffect = takeSideEffect();
	if ( ! context ) {
		return;
	}
	if ( registry ) {
		context.version.reloadCause ??= `changes ${ registry.title } through a call that is not tracked`;
	}
	if ( sideEffect && context.version.isReplacement ) {
		context.version.repeatedEffect ??= `${ sideEffect }, which would happen twice`;
		// A `domReady` callback runs after its module has ended.
		if ( context.version.cleansUp === false ) {
			context.version.reloadCause ??= context.version.repeatedEffect;
		}
	}
}

/**
 * Attributes any change to the registries since the last check to the module that is running. No
 * tracked call made those changes, so they cannot be undone, and an edit to that module has to
 * reload the page. This is cheap if nothing has changed.
 */
export function attributeChanges(): void {
	blame( currentContext() );
}

/**
 * Marks the changes to the registries since the last check as made by the runtime itself, so that
 * `attributeChanges` does not blame a module for them.
 */
export function acceptChanges(): void {
	findChangedRegistries();
	takeSideEffect();
}

export function pushContext( context: Context ): void {
	attributeChanges();
	stack.push( context );
}

export function popContext(): void {
	attributeChanges();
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
