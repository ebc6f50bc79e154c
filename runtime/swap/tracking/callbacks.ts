/** A callback that a module schedules runs on behalf of that module. */
import { isLive, type Bundle, type Phase } from '../history/modules';
import { runInContext, type Context } from '../update/context';
import { openUpdate } from '../update/update';
import type { AnyFunction } from '../../platform/wordpress';

/** Wraps a callback so that its calls and side effects belong to the module that is running now. */
export function bindToOwner( context: Context, phase: Phase, callback: AnyFunction ): AnyFunction {
	const { version, importsBefore = version.imports.length } = context;
	return function ( this: unknown, ...args ) {
		return runInContext( { version, phase, importsBefore }, () =>
			callback.apply( this, args )
		);
	};
}

/**
 * The page's load events have long since fired, so during a hot update their callbacks are called
 * once all the new modules have run.
 */
export function whenLoaded( context: Context, callback: () => void ): void {
	const update = openUpdate();
	if ( update ) {
		update.afterEvaluation( context.version, callback );
	} else {
		queueMicrotask( () => isLive( context.version ) && callback() );
	}
}

/**
 * Whether this code would be running before `DOMContentLoaded` in a production build. Vite serves
 * ES modules, which run later than classic scripts.
 */
export function isLoading( { host }: Bundle ): boolean {
	if ( ! host.runsAfterParsing ) {
		return document.readyState === 'loading';
	}
	const [ load ] = performance.getEntriesByType( 'navigation' ) as PerformanceNavigationTiming[];
	return document.readyState !== 'complete' && ! load?.domContentLoadedEventStart;
}

/** A call that a module makes, with the means to make it for real. */
export interface Call {
	args: unknown[];
	call( args: unknown[] ): unknown;
	context: Context | undefined;
}

export function domReady( { args, call, context }: Call ): unknown {
	const [ callback ] = args;
	if ( ! context || typeof callback !== 'function' ) {
		return call( args );
	}
	if ( context.phase !== 'evaluation' ) {
		return call( [ bindToOwner( context, context.phase, callback as AnyFunction ) ] );
	}
	const { isUpdate, module } = context.version;
	const isDeferred = isUpdate ? module.bundle.runsBeforeReady : isLoading( module.bundle );
	const bound = bindToOwner(
		context,
		isDeferred ? 'ready' : 'evaluation',
		callback as AnyFunction
	);
	if ( isUpdate && isDeferred ) {
		return whenLoaded( context, bound );
	}
	// Under Vite the page has already been parsed, so `domReady` would call back at once, before
	// the editor has started.
	return isDeferred && document.readyState !== 'loading'
		? document.addEventListener( 'DOMContentLoaded', bound )
		: call( [ bound ] );
}
