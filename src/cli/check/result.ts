// What a check finds, or why it could not tell.
import type { BlockSettings, Gap, Harm, Judgement } from '../../../runtime/content/check/protocol';
import { UserError } from '../../shared/user-error';

/** One kind of harm to one block type, or to one of its attributes. */
export interface Finding extends Pick< Harm, 'block' | 'kind' | 'attribute' | 'message' > {
	/** The smallest stored block that shows it. */
	input: string;
	difference: string[];
	/** How many samples show it. */
	samples: number;
	/** Every post and file that has such a block. */
	places: string[];
	/** A new block that is like this one, which is no longer registered. */
	successor?: string;
}

export interface Result {
	findings: Finding[];
	/** The project's block types, as the new version registers them. */
	blocks: BlockSettings[];
	/** Of samples and content together. */
	counts: Judgement[ 'counts' ];
	samples: number;
	posts: number;
	/** The posts that visitors get in the old form, and the attributes that `render.php` will miss. */
	outdated: Array< { block: string; places: string[]; missed: string[] } >;
	gaps: Gap[];
	/** Sentences about anything else that the check could not see. */
	notes: string[];
}

/** The check has no answer. Its message is one line, with the fix. */
export class CannotTell extends UserError {
	/** @param detail What another program printed, such as a failed build. */
	constructor(
		message: string,
		readonly detail = ''
	) {
		super( message );
	}
}
