/**
 * Joins the dev servers' clients to the page's one core. They are separate bundles, which load in
 * any order.
 */
import { onePerPage } from '../shared/one-per-page';
import { readServerState, type ServerState } from '../wordpress/editor-page';

export interface SavedFile {
	/** From the project's root. */
	file: string;
	/** The one block that it affects, where that is known. */
	block?: string;
	/**
	 * Renders the affected `ServerSideRender` previews again, and returns whether there were any.
	 * It is called once PHP is known to work, so that no preview is replaced by an error.
	 */
	refreshPreviews?(): boolean;
}

interface Link {
	/** What the page was loaded with. Only a block editor that has a client has it. */
	loaded?: ServerState;
	/** Brings the editor in line with the server. The core sets it. */
	follow?( saved: SavedFile ): void;
	/** Each resolves once its build's runtime can run a script that is new to the page. */
	builds: Array< () => Promise< void > >;
}

export const link = (): Link => onePerPage< Link >( 'server-state', () => ( { builds: [] } ) );

/** A client calls this as it loads, since scripts go on to change the page. */
export function rememberServerState(): void {
	const read = () => ( link().loaded ??= readServerState( document ) );
	if ( document.readyState === 'loading' ) {
		document.addEventListener( 'DOMContentLoaded', read );
	} else {
		read();
	}
}

/** @return Whether this page can follow the server. */
export function followServer( saved: SavedFile ): boolean {
	const { loaded, follow } = link();
	if ( loaded && follow ) {
		follow( saved );
	}
	return !! loaded && !! follow;
}
