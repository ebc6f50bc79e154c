/** Makes entries behave under the shared runtime as they do in production, where each has its own. */
import type { LoadedEntryScript } from '../../shared/entry-script';
import { spellUrlsByEntry } from './asset-urls';
import { declaredLibraries } from './libraries';
import { checkNeededChunks } from './needed-chunks';
import type { WebpackHot, WebpackRequire } from './types';

/**
 * @param target    The build's id, from which the name of the list of its entries is made.
 * @param chunkList The config's `output.chunkLoadingGlobal`.
 */
export function followEntryScripts(
	webpack: WebpackRequire,
	target: string,
	chunkList: string,
	hot?: WebpackHot
): void {
	const setPublicPath = spellUrlsByEntry( webpack, hot );

	function add( entry: LoadedEntryScript ): void {
		const undo = ( file: string ) => '../'.repeat( file.split( '/' ).length - 1 );
		const urlOf = ( file: string ) => new URL( undo( entry.file ) + file, entry.src ).href;
		// As webpack works it out from the address of the script that holds its runtime.
		const folder = urlOf( entry.runtimeFile ).replace( /[^/]*$/, '' );
		setPublicPath( entry.modules, folder + undo( entry.runtimeFile ) );
		declaredLibraries( webpack ).push( ...( entry.libraries ?? [] ) );
		checkNeededChunks( webpack, entry, urlOf );
		// The bundler never counts the chunk of an entry that throws as loaded, and would not fetch its fix.
		queueMicrotask( () => {
			if ( entry.modules.some( ( id ) => webpack.c[ id ]?.error ) ) {
				Reflect.get( self, chunkList )?.push( [ [ entry.chunk ], {} ] );
			}
		} );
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
