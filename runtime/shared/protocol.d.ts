// What the page server and the page tell each other, under every bundler. Each message is the `data`
// of `{ type: 'custom', event: 'block-refresh', data }`, on the socket of the bundler's dev server.

import type { Cause } from '../../src/shared/causes';

/** Something that changed on disk and that webpack's hot updates do not carry. */
export type Change =
	StyleChange | ServerChange | FileChange | ModuleChange | Reload | BundlerUpdate | Problem;

export interface StyleChange {
	type: 'style';
	/** Relative to the build folder. */
	file: string;
	version: string;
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
}

/** Any other file of the project. PHP may read it, a page may load it, or nothing may use it at all. */
export interface FileChange {
	type: 'file';
	file: string;
	/** Set for the kinds of file that a browser loads. */
	asset?: Asset;
	/** If set, only pages into which PHP has inlined a stylesheet with this comment act on it. */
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

/** A hot update that the bundler's dev server does not announce itself. Only its host can read it. */
export interface BundlerUpdate {
	type: 'update';
	file: string;
	details: unknown;
}

/** The `details` of such an update under webpack and Rspack, sent before its build is written. */
export interface EarlyUpdate {
	/** The hashes of the builds that it leads from and to. */
	from: string;
	hash: string;
	manifest: object;
	/** The text of each chunk's update, by the name of its file. */
	scripts: Record< string, string >;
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
	/** For how many milliseconds it has not heard from the server. */
	missed: number;
	/** The stamp in its site's `server.json`. */
	stamp?: number;
	/** The name of the folder of the runtime that it has loaded. */
	build?: string;
}

export type PageMessage = {
	report?: Report;
	/** The build that the page runs now, whose later hot updates must be kept. Empty if it takes none. */
	hash?: string;
};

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

/** What a page says that it did about a save, for the terminal. */
export interface Report {
	text: string;
	/** The save is on screen, so the time that it took is of interest. */
	isApplied: boolean;
	/**
	 * Lines to print below the report. If this is set, even to an empty array, the report is printed
	 * on a line of its own.
	 */
	details?: string[];
}
