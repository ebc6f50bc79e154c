// What the watcher remembers of one folder.
import type fs from 'node:fs';
import path from 'node:path';
import type { FileState } from '../../shared/file-state';

export class Folder {
	readonly entries = new Map< string, Folder | FileState >();
	watcher?: fs.FSWatcher;
	/** It is new, or may have been replaced by another folder of the same name. */
	needsWatch = true;
	hasHadChanges = false;

	/**
	 * @param isTop     No other folder's recursive watch covers it.
	 * @param isInitial It was there at the start and has yet to be listed, so its files are not news.
	 */
	constructor(
		readonly path: string,
		public ino: number,
		readonly home: string,
		readonly isTop: boolean,
		public isInitial: boolean
	) {}

	pathOf( name: string ): string {
		return this.path ? this.path + path.sep + name : name;
	}
}

/** In the place of a name: every entry of the folder. */
export const ALL = '';

/** A file may vanish between any two calls, as during a checkout. */
export function attempt< Value >( read: () => Value ): Value | undefined {
	try {
		return read();
	} catch {
		return undefined;
	}
}
