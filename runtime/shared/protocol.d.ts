// What the dev server and the page tell each other, beside webpack's own messages.

/** Something that changed on disk and that webpack's hot updates do not carry. */
export type Change = StyleChange | ServerChange | ModuleChange | Reload;

export interface StyleChange {
	type: 'style';
	/** Relative to the build folder. */
	file: string;
	version: string;
	/** The comment that ends the file, by which its inlined copies are found. */
	marker: string;
	/** Of the file's bytes, by which a page sees that its site has this version. */
	checksum?: number;
}

/** WordPress would now answer with other markup. */
export interface ServerChange {
	type: 'server';
	file: string;
	/** The one block that is affected, where that is known. */
	block?: string;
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
	cause: string;
}

/** The content of `server.json`, which the page reads from its own site. */
export interface ServerAddress {
	/** Absent when the user's config says where the socket is. */
	port?: number;
	/** Whether that port has no TLS. */
	isPlain?: boolean;
	token: string;
	/** That of the latest change which is on disk. */
	stamp: number;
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
}
