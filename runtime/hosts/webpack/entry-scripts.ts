/** Makes entries behave under the shared runtime as they do in production, where each has its own. */
import type { LoadedEntryScript } from '../../shared/entry-script';
import { spellUrlsByEntry } from './asset-urls';
import { checkNeededChunks } from './needed-chunks';
import type { WebpackHot, WebpackRequire } from './types';

/** @param target The build's id, from which the name of the list of its entries is made. */
export function followEntryScripts(
	webpack: WebpackRequire,
	target: string,
	hot?: WebpackHot
): void {
	const setPublicPath = spellUrlsByEntry( webpack );

	function add( entry: LoadedEntryScript ): void {
		const undo = ( file: string ) => '../'.repeat( file.split( '/' ).length - 1 );
		const urlOf = ( file: string ) => new URL( undo( entry.file ) + file, entry.src ).href;
		// As webpack works it out from the address of the script that holds its runtime.
		const folder = urlOf( entry.runtimeFile ).replace( /[^/]*$/, '' );
		setPublicPath( entry.modules, folder + undo( entry.runtimeFile ) );
		checkNeededChunks( webpack, entry, urlOf );
	}

	// Entries get here first if the runtime is on another origin, and could not be fetched at once.
	const lists = self as unknown as Record< string, LoadedEntryScript[] | undefined >;
	const early = lists[ `${ target }-entries` ] ?? [];
	const entries = { push: add, hasHadUpdate: false };
	Object.assign( self, { [ `${ target }-entries` ]: entries } );
	// At this status webpack decides which chunks an update is for. Each script's loader reads the flag.
	hot?.addStatusHandler( ( status ) => void ( entries.hasHadUpdate ||= status === 'prepare' ) );
	early.forEach( add );
}
