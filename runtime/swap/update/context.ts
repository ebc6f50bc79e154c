/** Knows on whose behalf code is running, which decides who owns a registration or a side effect. */
import { because } from '../../../src/shared/causes';
import { findChangedRegistries, observeRegistry } from '../history/replay';
import type { Phase, Version } from '../history/modules';

export interface Context {
	version: Version;
	phase: Phase;
	/** For a callback: how many of the module's imports had run when it was scheduled. */
	importsBefore?: number;
	hasEnded?: () => boolean;
	/** The code that is running is the runtime's, the bundler's or WordPress's, and not the module's. */
	isPaused?: boolean;
}

/** Sees what code does to the page. It is on for as long as any module or its callback is running. */
export interface Watch {
	/** Gives what has happened since the last call to this context, or else to nobody. */
	flush( context?: Context ): void;
	stop(): void;
}

const stack: Context[] = [];
let startWatch: () => Watch;
let watch: Watch | undefined;
let isInUpdate = false;

export function watchWith( start: () => Watch ): void {
	startWatch = start;
}

export function noteUpdating( isOn: boolean ): void {
	isInUpdate = isOn;
}

export function currentContext(): Context | undefined {
	while ( stack.at( -1 )?.hasEnded?.() ) {
		leave( stack.at( -1 )! );
	}
	return stack.at( -1 );
}

const ifWatched = ( context: Context | undefined ) =>
	context?.version.isWatched && ! context.isPaused ? context : undefined;

/** The current context, if a side effect that happened now would be its module's. */
export const watchedContext = (): Context | undefined => ifWatched( currentContext() );

function blame( context: Context | undefined ): void {
	const changed = findChangedRegistries();
	changed.forEach( ( it ) => observeRegistry( it, { isInUpdate } ) );
	if ( context && changed.length ) {
		context.version.reloadCause ??= because( 'untrackedCall', changed[ 0 ].title );
	}
	watch?.flush( ifWatched( context ) );
}

function leave( context: Context ): void {
	// It need not be the last: under Vite, a module with a top-level `await` ends in a later context.
	if ( stack.includes( context ) ) {
		stack.splice( stack.indexOf( context ), 1 );
		blame( context );
	}
	if ( ! stack.length ) {
		watch?.stop();
		watch = undefined;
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
}

export function pushContext( context: Context ): void {
	attributeChanges();
	stack.push( context );
	watch ??= startWatch();
}

export function popContext( context: Context ): void {
	currentContext();
	leave( context );
}

export function runInContext< Result >( context: Context, run: () => Result ): Result {
	pushContext( context );
	try {
		return run();
	} finally {
		popContext( context );
	}
}

/** Runs code whose side effects are accounted for in another way, or are not the module's. */
export function unwatched< Result >( run: () => Result ): Result {
	const context = watchedContext();
	if ( ! context ) {
		return run();
	}
	context.isPaused = true;
	watch?.flush( context );
	try {
		return run();
	} finally {
		watch?.flush();
		context.isPaused = false;
	}
}
