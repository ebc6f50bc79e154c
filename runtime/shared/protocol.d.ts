// What the page server and the page tell each other, under every bundler. Each message is the `data`
// of `{ type: 'custom', event: 'block-refresh', data }`, on the socket of the bundler's dev server.

import type { Cause } from '../../src/shared/causes';
import type { StylePath } from '../../src/shared/style-values';

/** What the server sends. */
export interface ServerMessage {
	/** Absent for a problem, and for what was saved before the server started. */
	save?: SaveFacts;
	changes: SentChange[];
	/** The page has now been sent all that the save has changed. */
	isLast: boolean;
}

/** What a page sends. */
export interface PageMessage {
	answer?: Answer;
	/** The build that the page runs now, whose later hot updates must be kept. Empty if it takes none. */
	hash?: string;
}

/** The events of Vite's socket that are ours, with what the page sends in each. */
export interface PageEvents {
	'block-refresh': PageMessage;
	'block-refresh:join': Greeting;
}

/** The files that change together, or while the build for the first of them runs. */
export interface SaveFacts {
	/** When it was noticed, in milliseconds since 1970. No two saves share one, even across restarts. */
	id: number;
	/** Only the first few, if there are many. */
	files: Array< { name: string; kind: FileKind } >;
}

/** A bundler takes in a `source`, and none an `unused` one. WordPress reads a `plain` file as it is. */
export type FileKind = 'source' | 'unused' | 'plain';

/** A page's status for a save is the first of these that any of its outcomes has. */
export type PageStatus = 'failed' | 'waiting' | 'reloading' | 'applied' | 'unchanged';

/** What has come of one part of a save. */
export interface Outcome {
	/** Absent for a remark, such as a warning about stored content. */
	status?: PageStatus;
	text: string;
	/** Lines to print below the text, which is then printed as it is. */
	details?: string[];
}

/** All that a page has to say of a save. It takes the place of the page's earlier answer. */
export interface Answer {
	/** Absent if no save of this server has brought it about. */
	save?: number;
	outcomes: Outcome[];
	/** The page has no work left for the save. If it has no outcome either, nothing has changed. */
	isFinal: boolean;
}

/** Something that has changed on disk. */
export type Change =
	| StyleChange
	| ServerChange
	| FileChange
	| ModuleChange
	| Reload
	| Unswappable
	| Build
	| ViteUpdate
	| Problem;

export interface StyleChange {
	type: 'style';
	/** Relative to the build folder. */
	file: string;
	version: string;
	/** The names that it has had, the oldest first, if each version has a hash in its name. */
	formerFiles?: string[];
	/** The comment that ends the file, by which its inlined copies are found. */
	marker?: string;
	/** The file that was saved, if `file` would mean nothing to the user. */
	source?: string;
	/** The checksum of the file's bytes, with which a page checks that the site serves this version. */
	checksum?: number;
}

/** WordPress would now answer with other markup. */
export interface ServerChange {
	type: 'server';
	file: string;
	/** The one block that is affected, where that is known. */
	block?: string;
	/** For a `theme.json`, the values that this save has changed. */
	edited?: StylePath[];
	theme?: ThemeJson;
}

/** A theme's `theme.json` as it was saved. */
export interface ThemeJson {
	/** The theme's name, and that of its folder. The site may know either. */
	names: string[];
	content: Record< string, unknown >;
}

/** Any other file of the project. PHP may read it, a page may load it, or nothing may use it at all. */
export interface FileChange {
	type: 'file';
	file: string;
	/** Set for the kinds of file that a browser loads. */
	asset?: Asset;
	/** If set, a page acts on it only if it links to the file, or PHP has inlined a stylesheet with this comment. */
	marker?: string;
}

export interface Asset {
	/** How its URL ends, unless the site knows the project's folder by another name. */
	urlEnd: string;
	/** The checksum of the file's bytes. It is absent if the file has been deleted. */
	checksum?: number;
}

/** A file of the build of script modules, which has no hot updates. */
export interface ModuleChange {
	type: 'module';
	/** Relative to the build folder. */
	file: string;
	version: string;
}

export interface Reload {
	type: 'reload';
	where: 'editor' | 'front-end' | 'everywhere';
	file: string;
	cause: Cause;
}

/** What no hot update carries. The pages that have run one of these modules reload. */
export interface Unswappable {
	type: 'unswappable';
	file: string;
	cause: Cause;
	modules: Array< string | number >;
}

/** Says which save a build of webpack or Rspack is for. Their own messages have only its hash. */
export interface Build {
	type: 'build';
	file: '';
	hash: string;
	/** Its hot update, if that is sent before the build is written. */
	early?: EarlyUpdate;
}

export interface EarlyUpdate {
	/** The hash of the build that it leads from. */
	from: string;
	manifest: object;
	/** The text of each chunk's update, by the name of its file. */
	scripts: Record< string, string >;
}

export interface ViteUpdate {
	type: 'update';
	file: string;
	details: ModuleUpdate;
}

/** What each project module says of itself as it starts, under Vite. Its server gives them numbers. */
export interface ModuleFacts {
	key: number;
	/** Relative to the project's root. */
	file: string;
	/** The project modules that it imports, in order. */
	imports: number[];
	lazyImports: number[];
}

/** What one save did to the modules, under Vite. */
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

/** A fault on the server's side that keeps saves from the site, such as a full disk. */
export interface Problem {
	type: 'problem';
	/** What it is about. A later problem with the same subject takes its place. */
	file: string;
	/** Absent once the fault is gone. */
	text?: string;
	/** The site renders wrongly meanwhile, so pages should not fetch it. */
	breaksSite?: boolean;
}

/** What a page says of itself as it connects, so that it can be sent what it has missed. */
export interface Greeting {
	/** The address by which statuses name the page. */
	url: string;
	/** For how many milliseconds it has not heard from the server. */
	missed: number;
	/** The stamp in its site's `server.json`. */
	stamp?: number;
	/** The name of the folder of the runtime that it has loaded. */
	build?: string;
}

/** The content of `server.json`, which the page reads from its own site. */
export interface ServerAddress {
	/** Absent when the user's config says where the socket is. */
	port?: number;
	/** Whether that port has no TLS. */
	isPlain?: boolean;
	token: string;
	/** The stamp of the latest change that has been written to disk. */
	stamp: number;
	/** When this was written, by the server's clock. A running server writes it every few seconds. */
	time: number;
}

/** A change as the socket carries it. */
export type SentChange = Change & {
	/** The site has the changed file once its `server.json` has this stamp, or a later one. */
	stamp: number;
};
