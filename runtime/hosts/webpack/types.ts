/** The hot runtime of webpack, which Rspack shares. Names with an underscore are undocumented. */

export type ModuleFactory = ( this: unknown, ...args: unknown[] ) => unknown;

export interface WebpackHot {
	accept(): void;
	dispose( handler: () => void ): void;
	invalidate(): void;
	check( autoApply: boolean ): Promise< unknown >;
	status(): string;
	/** Webpack waits for a promise that a handler returns. */
	addStatusHandler( handler: ( status: string ) => unknown ): void;
	_main: boolean;
	_selfAccepted: unknown;
	_disposeHandlers: unknown[];
	_requireSelf(): void;
}

export interface WebpackModule {
	exports: unknown;
	loaded: boolean;
	error?: unknown;
	parents: string[];
	children: string[];
	hot: WebpackHot;
}

export interface WebpackRequire {
	/** The modules that have run. */
	c: Record< string, WebpackModule | undefined >;
	m: Record< string, ModuleFactory | undefined >;
	/** The hash of the build that the page runs. */
	h(): string;
	/** Fetches the manifest of the next update. It resolves to undefined if there is none. */
	hmrM?: () => Promise< object | undefined >;
	/** The functions that load a chunk's files, such as its script and its stylesheet. */
	f?: Record< string, ( ...args: unknown[] ) => unknown >;
	/** Loads a script. */
	l?: ( url: string, done: ( event?: Event ) => void, ...rest: unknown[] ) => void;
	/** Holds an entry back until its chunks have loaded. `j` tells whether one has. */
	O?: { j?( chunk: string | number ): boolean };
	/** The public path, which the URL of each chunk and imported file starts with. */
	p?: string;
	/** Called before each module runs. */
	i: Array< ( options: ModuleRun ) => void >;
}

interface ModuleRun {
	id: string;
	module: WebpackModule;
	factory: ModuleFactory;
	require: WebpackRequire;
}
