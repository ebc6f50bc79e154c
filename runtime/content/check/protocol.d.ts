/**
 * What `wp-block-refresh check` asks of an editor's page. It opens one page with the old version of
 * the project and one with the new, and puts `entries/check.ts` into each before the page's own
 * scripts. All arguments and results are JSON.
 */
import type { Job, OwnBlock, Plan, Source } from '../migrate/protocol';

/** Block markup, and where it is from. */
export interface Post {
	/** How a message names it, such as `page 12 "About"`, `patterns/hero.php` or `a sample`. */
	place: string;
	content: string;
	/** By id, the markup of the synced patterns whose attributes this post overrides. */
	patterns?: Record< string, string >;
	/** Why there is no content to judge. It continues a sentence that starts with the place. */
	unread?: string;
}

/** A block type, as the running page has it after every filter. */
export interface BlockSettings {
	name: string;
	/** The project registers it, or changes how it is stored. */
	isOwn: boolean;
	apiVersion?: number;
	attributes: Record< string, Record< string, unknown > >;
	supports?: Record< string, unknown >;
}

/** What the new version does to one block that the old version could read. */
export interface Harm {
	block: string;
	kind: 'invalid' | 'lost' | 'unregistered' | 'crashes';
	/** What is lost, as `--allow block:attribute` names it. Inner blocks are `innerBlocks`. */
	attribute?: string;
	/** The rest of a sentence that starts with the block's name, with no full stop. */
	message: string;
	/** The index of its post among those that were given. */
	post: number;
	/** The block's stored markup. Of several like harms in one call, the smallest must have it. */
	input?: string;
	/** Lines that show the difference, for that input. */
	difference?: string[];
}

export interface Judgement {
	harms: Harm[];
	/** For each block type, how many of its blocks came to no harm, or were unreadable before. */
	counts: Record< string, { valid: number; migrated: number; alreadyInvalid: number } >;
	/**
	 * Posts that visitors get in the old form, with the attributes that `render.php` will miss.
	 * `isNew` says that the old version needed no deprecation for it.
	 */
	outdated: Array< { block: string; post: number; missed: string[]; isNew: boolean } >;
	/** Posts that could not be judged. `reason` continues a sentence that starts with the place. */
	skipped: Array< { post: number; reason: string } >;
}

/** What the samples could not try. `reason` continues a sentence that starts with the name. */
export interface Gap {
	block: string;
	reason: string;
}

/** A value that the project's code compares something with. */
export type Literal = string | number;

/** The samples of one block type. */
export interface Sampled {
	block: string;
	/** The source of its `save`. */
	save: string;
	samples: string[];
	/** The versions that have no sample: 0 is the current one, and 1 its first deprecation. */
	unsampled: number[];
}

/** The page has this as `window.blockRefreshCheck`. Calls come one at a time. */
export interface CheckPage {
	/**
	 * Both versions, first. Waits for blocks that register late, and lists every block type.
	 *
	 * @param projectUrl What the URL of each of the project's files starts with.
	 */
	ready( projectUrl: string ): Promise< BlockSettings[] >;
	/** Old version. Makes samples of these types, or more of them with further literals. */
	explore( blocks: string[], literals: Literal[] ): Promise< void >;
	/** Old version. Saves each sample once more, for the browser's coverage, and lists them. */
	replay( blocks: string[], withChildren: boolean ): Promise< Sampled[] >;
	/** Old version. What it makes of these types' blocks, as text that only `judge` looks into. */
	read( posts: Post[], blocks: string[] ): Promise< string >;
	/** New version. */
	judge( reading: string ): Promise< Judgement >;
	/**
	 * Renders the `edit` of samples, and gives a harm of the kind `crashes` for each that throws.
	 * The new version gets all of them, and the old version those that threw.
	 */
	open( samples: string[] ): Promise< Harm[] >;
	/** For `migrate`. WordPress's own blocks are never among them. */
	ownBlocks(): Promise< OwnBlock[] >;
	/** For `migrate`. A plan for each post. */
	migrate( posts: Source[], job: Job ): Promise< Plan[] >;
}
