// What `start` and the process that runs its bundler tell each other.
import type { Status } from '../../server/statuses';

export type Bundler = 'rspack' | 'webpack';

/** The first message that a worker gets. */
export interface Assignment {
	root: string;
	/** As `wp-scripts start` would get them. */
	args: string[];
	bundler: Bundler;
	/** The user has chosen the bundler. */
	isForced: boolean;
	/** Another worker is running, and stops only if this one's config is good. */
	isRestart: boolean;
	/** When the user began to wait, by the system's clock. */
	startedAt: number;
}

/** `'go'` is the second message, and lets it listen and write. It builds nothing during a pause. */
export type Order = 'go' | 'pause' | 'resume';

export type WorkerMessage =
	/** The project's files that the config has loaded, also if it then failed. */
	| { type: 'loaded'; files: string[] }
	/** This message can come at any time, since a plugin may first need webpack in a later build. */
	| { type: 'needs-webpack'; cause: string }
	/** The config is good, and the worker waits for `'go'`. */
	| { type: 'configured' }
	| { type: 'status'; status: Status }
	/** Every config has been built without errors. */
	| { type: 'ready' };
