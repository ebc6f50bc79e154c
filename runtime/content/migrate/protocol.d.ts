/** What `wp-block-refresh migrate` asks of the page that `check` opens for the working tree. */

export interface Job {
	/** The block types to bring up to date. */
	blocks: string[];
	/** The new name of a block type, by its old one. */
	renames: Record< string, string >;
}

export interface Source {
	content: string;
	/** It is the text of a PHP file. */
	isPhp?: boolean;
}

/** A block that stays as it is, or with no `block`, a post. */
export interface Left {
	block?: string;
	line?: number;
	/** It continues a sentence that starts with the block's name, or else with the place. */
	reason: string;
}

export interface Plan {
	/** Missing if nothing changes. */
	content?: string;
	/** An item for each block, by its stored name. The first few of a call have a `difference`. */
	changed: Array< { block: string; difference?: string[] } >;
	left: Left[];
}

/** A block type that the project itself registers. */
export interface OwnBlock {
	name: string;
	/** The attributes of each of its deprecations. */
	previous: Array< Record< string, Record< string, unknown > > >;
}
