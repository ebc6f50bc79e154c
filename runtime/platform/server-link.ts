/**
 * Connects each dev server's client to the copy of the runtime that applies updates (the core, see
 * `connect.ts`). They are separate bundles and may load in any order, so they share one global
 * object.
 */
import { thePage } from '../shared/page';
import type { Save } from '../shared/save';
import { whenParsed } from '../shared/waiting';
import { readServerState, type ServerState } from './wordpress/editor-page';

export interface SavedFile {
	save: Save;
	/** Relative to the project's root. */
	file: string;
	/** The one block that it affects, where that is known. */
	block?: string;
	/** Nothing may use the file at all, so finding no difference is not worth a line. */
	mayBeUnused?: boolean;
	/** Where the site serves the `opcache.php` of the file's dev server, if that is known. */
	opcacheUrl?: URL;
	/**
	 * Renders the affected `ServerSideRender` previews again, and returns whether there were any.
	 * It is called once PHP is known to work, so that no preview is replaced by an error.
	 */
	refreshPreviews?(): boolean;
}

interface Link {
	/** The files because of which the site renders wrongly, by problem. Nothing is fetched meanwhile. */
	siteFaults?: Map< string, string >;
	/**
	 * The server state that the page was loaded with. It is set only in a block editor that has a
	 * client.
	 */
	loaded?: ServerState;
	/** The editor is about to run scripts that PHP has started to enqueue. */
	awaitsScripts?: boolean;
	/** Has PHP read the files that builds have written. A client sets this. */
	clearOpcache?(): Promise< unknown >;
	/** Fetches the server's new state and applies it. The core sets this. */
	follow?( saved: SavedFile ): void;
	/**
	 * One function for each build. It resolves when that build's runtime chunk is ready to run a
	 * new entry.
	 */
	builds: Array< () => Promise< void > >;
}

declare module '../shared/page' {
	interface Page {
		link: Link;
	}
}

export const link = (): Link => ( thePage().link ??= { builds: [] } );

/** A client calls this as it loads, before other scripts have changed the page's markup. */
export function rememberServerState(): void {
	whenParsed( () => ( link().loaded ??= readServerState( document ) ) );
}

/** @return Whether this page can apply the save without a reload. */
export function followServer( saved: SavedFile ): boolean {
	const { loaded, follow } = link();
	if ( loaded && follow ) {
		follow( saved );
	}
	return !! loaded && !! follow;
}
