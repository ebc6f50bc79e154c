// What each entry's script tells the shared runtime about itself, just before it runs.

/** A script that has to load before the entry can run. Paths start at the build folder. */
export interface NeededChunk {
	id: string | number;
	file: string;
	/** The production build may keep this code inside the entry, so nobody may be enqueueing it. */
	isOptional: boolean;
}

/** What `output.library` publishes of a module. */
export interface Library {
	module: string;
	/** Such as `acme.utils`. It is empty if each export becomes a global of its own. */
	name: string;
	/** The keys that lead from the module's exports to what is published. */
	part: string[];
}

export interface EntryScript {
	/** The script's path from the build folder. */
	file: string;
	/** The id of its own chunk. */
	chunk: string | number;
	/** The ids of the modules at which it starts. */
	modules: Array< string | number >;
	/** The script that holds webpack's runtime in production: this one, or one that it depends on. */
	runtimeFile: string;
	needs: NeededChunk[];
	libraries?: Library[];
}

export interface LoadedEntryScript extends EntryScript {
	src: string;
	/** Fetches and runs another script of the build, at once if it can. */
	run( url: string, mayWait: true ): void;
}

/**
 * What a script module knows of itself. The build adds it after bundling, so that the bundler does not
 * rewrite `import.meta.url` and `import()`.
 */
export interface Self {
	url: string;
	load( url: string ): Promise< object >;
	/** The shared runtime: the global that it sets, and its path from the module's folder. */
	client?: { id: string; file: string };
}
