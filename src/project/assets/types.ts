export type Literal = string | number | boolean | null | Literal[] | { [ key: string ]: Literal };

export interface Call {
	kind: 'call';
	name: string;
	args: Argument[];
}

export type Argument =
	Call | { kind: 'global'; name: string } | { kind: 'literal'; value: Literal };

export interface Condition {
	call: Call;
	expected: Literal;
}

/** One source file for the bundler to build. */
export interface Entry {
	/** Unique, and safe as an output path without its extension: `js/screen`. */
	name: string;
	/** Absolute. */
	source: string;
	type: 'js' | 'css';
}

export interface Asset {
	/** With its prefix. */
	handle: string;
	entry: Entry;
	dependencies: string[];
}

/** An asset's place under one hook. */
export interface Use {
	hook: string;
	asset: Asset;
	condition?: Condition;
}

/** What assets.json says, checked and resolved. */
export interface Manifest {
	/** Absolute, like `root` and `sourceFolder`. */
	file: string;
	root: string;
	sourceFolder: string;
	handlePrefix: string;
	/** The origin of the WordPress site, if the file names one. */
	site?: string;
	/** Everything to build, `stylesheet` included. */
	entries: Entry[];
	stylesheet?: Entry;
	assets: Asset[];
	uses: Use[];
}

/** A fixed version, or a PHP expression that gives one on each request. */
export type Version = string | { php: string };

export interface BuiltStyle {
	/** A path under the build folder with forward slashes, or a dev server's whole URL. */
	file: string;
	/** Without one, the URL has no `?ver=`. */
	version?: Version;
	/** There is a `-rtl.css` file beside it. */
	rtl?: boolean;
}

export interface BuiltScript {
	/** A path under the build folder with forward slashes, or a dev server's whole URL. */
	file: string;
	/** Without one, the URL has no `?ver=`. */
	version?: Version;
	/** The handles that the build found, and those of any shared scripts. */
	dependencies: string[];
	/** Print it as `type="module"`. */
	module?: boolean;
}

/** What a bundler made of one entry. A CSS entry has a script only to make it hot. */
export interface BuiltEntry {
	script?: BuiltScript;
	styles: BuiltStyle[];
}

export interface BuiltAssets {
	/** By entry name. Give the stylesheet's only in development: it then stands in for style.css. */
	entries: Map< string, BuiltEntry >;
	/** By handle. They load when an entry depends on them: a runtime, a dev server's client. */
	sharedScripts?: Map< string, BuiltScript >;
	/** PHP statements that run first, in a function's scope. A `return` skips all the rest. */
	before?: string;
	/** PHP statements that run last. `$assets->script_handles` lists what `init` registered. */
	after?: string;
}
