// What Vite's dev server tells the page. Modules go by the numbers that it gives them.
import type { Reload, ServerChange } from '../../shared/protocol';

/** What each project module says of itself as it starts. */
export interface ModuleFacts {
	key: number;
	/** Relative to the project's root. */
	file: string;
	/** The project modules that it imports, in order. */
	imports: number[];
	lazyImports: number[];
}

/** The outcome of one save. */
export interface Changes {
	/** The timestamp for the URLs of the modules that run again. */
	time: number;
	file: string;
	modules: number[];
	/** The entries that those modules are part of, each with its URL's path. */
	entries: { url: string; error?: CompileError }[];
	/** The new URLs of stylesheets. */
	styles: string[];
	styleErrors: CompileError[];
	/** False under `server.hmr.overlay: false`. */
	hasOverlay: boolean;
	pages: ( Reload | ServerChange )[];
}

export interface CompileError {
	file: string;
	message: string;
}
