/**
 * What a bundler's adapter and the rest of the runtime tell each other.
 *
 * Copies of the runtime on one page share the first copy's core through this interface. A change
 * to it needs a new version in `page.ts`.
 */
import type { Cause } from '../../src/shared/causes';
import type { Save } from './save';
import type { Tracker } from './tracker';

export type { Tracker };

/** What the runtime asks of a bundler. */
export interface Host {
	/** Replaces a module that was not edited, and the importers that hold its exports. */
	rerun( id: string ): void;
	/** Whether a hot update has taken this module out of the bundle altogether. */
	hasRemoved?( id: string ): boolean;
	/**
	 * The dev server serves ES modules, which run after the page is parsed, where the production
	 * build has classic scripts.
	 */
	runsAfterParsing?: boolean;
}

export interface ModuleInfo {
	/** The name that messages use. */
	file: string;
	/**
	 * The ids of the modules that it imports, in order. The host may add to this array while the
	 * module runs.
	 */
	imports: readonly string[];
	/**
	 * For a module that was already running when the runtime loaded. The host cannot report the end
	 * of such a module, so the runtime polls this.
	 */
	hasEnded?: () => boolean;
}

/** One run of one module. */
export interface Evaluation {
	tracker: Tracker;
	/** The module's own code has run, and what follows was added by the bundler. */
	stopWatching(): void;
	end(): void;
	fail( error: unknown ): void;
}

export interface Outgoing {
	id: string;
	/** False for a module that only runs again because it imports an edited one. */
	wasEdited: boolean;
	/**
	 * It exports nothing that is used and has no `accept` or `dispose` code, so it exists only for
	 * its side effects.
	 */
	isOnlySideEffects: boolean;
}

/** The modules of one build, as its host reports them. */
export interface Graph {
	/** Announces an entry or a dynamic import, before it or its imports run. */
	addRoot( id: string ): void;
	/** Announces a module that finished before the runtime loaded. */
	addFinished( id: string, info: ModuleInfo ): void;
	/** A module starts to run. An earlier version that is not yet retired is retired now. */
	evaluate( id: string, info: ModuleInfo ): Evaluation;
	isEvaluating(): boolean;
	/** Runs the host's or the bundler's code, so that no module is blamed for its side effects. */
	unwatched< Result >( run: () => Result ): Result;
	/** The `wp` global as a running module sees it, for a host that reads packages ahead of one. */
	watchedPackages(): object | undefined;

	/**
	 * Opens an update, or joins the one that is open. The editor's stores notify no subscriber
	 * until `commit`.
	 */
	begin(): void;
	/** Call these around hand-written dispose handlers, which would undo what the runtime also undoes. */
	beginDisposing(): void;
	endDisposing(): void;
	/** Undoes what these modules registered. Call it right before the incoming ones run. */
	retire( outgoing: Outgoing[] ): void;
	/** A `block.json` is new or has changed. Call it before its importers run. */
	changeBlockJson( file: string, previous: unknown, next: unknown, save: Save ): void;
	/** Rolls the update back for an error that no evaluation saw, such as a failed import. */
	fail( file: string, error: unknown ): void;
	/** Makes the update end in a reload. The cause continues a sentence that starts with the file. */
	requireReload( file: string, cause: Cause ): void;
	/** Whether the open update will end in a reload, so that no more modules need to run. */
	willReload(): boolean;
	/** Ends the update: applies it, rolls it back if a module failed, or reloads. The save hears which. */
	commit( save?: Save ): void;
}
