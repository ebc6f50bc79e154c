// What Vite's dev server tells the page. Modules go by the numbers that it gives them.

/** What each project module says of itself as it starts. */
export interface ModuleFacts {
	key: number;
	/** Relative to the project's root. */
	file: string;
	/** The project modules that it imports, in order. */
	imports: number[];
	lazyImports: number[];
}

/** The `details` of an update: what one save did to the modules. */
export interface ModuleUpdate {
	/** The timestamp for the URLs of the modules that run again. */
	time: number;
	modules: number[];
	/** The entries that those modules are part of, each with its URL's path. */
	entries: { url: string; error?: CompileError }[];
	styleErrors: CompileError[];
	/** False under `server.hmr.overlay: false`. */
	hasOverlay: boolean;
}

export interface CompileError {
	file: string;
	message: string;
}
