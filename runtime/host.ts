/**
 * What a bundler's adapter and the rest of the runtime tell each other.
 *
 * Copies of the runtime on one page share the first copy's core through this interface. A change
 * to it needs a new key in `connect.ts`.
 */

/** What the runtime asks of a bundler. */
export interface Host {
	/** Replaces a module that was not edited, and the importers that hold its exports. */
	rerun( id: string ): void;
	/** It serves as ES modules, which run once the page is parsed, what is built as classic scripts. */
	runsAfterParsing?: boolean;
}

export interface ModuleInfo {
	/** The name that messages use. */
	file: string;
	/** Ids in the order of import. The host may go on adding to it. */
	imports: readonly string[];
	/** For a module that was already running when the runtime loaded, whose end no host sees. */
	hasEnded?: () => boolean;
}

/** What generated code holds. */
export interface Tracker {
	/** Routes a tracked function through this tracker. */
	track< Value >( api: string, value: Value ): Value;
	/** The same for a method that is about to be called on `object`. */
	trackOn< Value >( api: string, object: Value ): Value;
	/** Makes an update of this module reload the page. */
	reloadOnEdit(): void;
}

/** One run of one module. */
export interface Evaluation {
	tracker: Tracker;
	/**
	 * @param cleansUp Whether other hot code, such as Fast Refresh, answers for its side effects.
	 */
	end( cleansUp: boolean ): void;
	fail( error: unknown ): void;
}

export interface Outgoing {
	id: string;
	/** False for a module that only runs again because it imports an edited one. */
	wasEdited: boolean;
	/** It exports nothing that is used, and has no hot code: side effects are its whole purpose. */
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

	/** Opens an update, or joins the open one. The editor hears nothing until `commit`. */
	begin(): void;
	/** While on, tracked calls do nothing: hand-written dispose handlers would undo things twice. */
	ignoreCalls( isOn: boolean ): void;
	/** Undoes what these modules registered. Call it right before the incoming ones run. */
	retire( outgoing: Outgoing[] ): void;
	/** A `block.json` is new or has changed. Call it before its importers run. */
	changeBlockJson( file: string, previous: unknown, next: unknown ): void;
	/** Rolls the update back for an error that no evaluation saw, such as a failed import. */
	fail( file: string, error: unknown ): void;
	/** Makes the update end in a reload. The cause continues a sentence that starts with the file. */
	requireReload( file: string, cause: string ): void;
	/** Whether the open update will end in a reload, so that no more modules need to run. */
	willReload(): boolean;
	/** Ends the update: applies it, rolls it back if a module failed, or reloads the page. */
	commit(): void;
}
