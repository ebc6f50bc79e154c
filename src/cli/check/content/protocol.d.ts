// How the command gets content. `index.ts` exports `readContent` and `readProject`.
import type { Post } from '../../../../runtime/check/protocol';

/**
 * Streams one value of `--content`: a site's URL, a file or a folder. A fault is a `UserError` of
 * one line, with the fix.
 */
export type ReadContent = ( source: string, env: NodeJS.ProcessEnv ) => AsyncIterable< Post >;

/** One version of the project, which is active on a running site. */
export interface RunningProject {
	/** Its scratch copy. */
	folder: string;
	/** The same folder, as PHP sees it. */
	folderInPhp: string;
	/** Runs a function's body as the administrator, and gives what it returns. */
	php( code: string ): Promise< unknown >;
}

/** Streams the project's own patterns, templates and parts. */
export type ReadProject = ( project: RunningProject ) => AsyncIterable< Post >;
