/**
 * Tells a script module on the page that it has been rebuilt. `hosts/script-module.ts` then imports
 * the new build.
 */
import { because } from '../../../src/shared/causes';
import type { Tracker } from '../../shared/host';
import { reloadPage } from '../../developer/reload';
import { thePage } from '../../shared/page';
import type { ModuleChange } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { link } from '../../platform/server-link';
import { fileKey } from '../../platform/wordpress/assets';

interface ScriptModule {
	/**
	 * Called when a build of the module starts to run. Returns a function that gets that build's
	 * tracker.
	 */
	start(): () => Tracker;
	update( file: string, version: string, save: Save ): Promise< void >;
	/**
	 * The version that was last applied. A page may have several clients, which all receive the
	 * same change.
	 */
	version?: string;
}

declare module '../../shared/page' {
	interface Page {
		scriptModules: Map< string, ScriptModule >;
	}
}

/** The script modules on the page, by their URLs without a version. */
export const scriptModules = () =>
	( thePage().scriptModules ??= new Map< string, ScriptModule >() );

export async function applyModuleChange(
	{ file, version }: ModuleChange,
	buildUrl: URL,
	save: Save
) {
	// Its `.asset.php` has the version that gets the next page past the browser's cache.
	void link().clearOpcache?.();
	const key = fileKey( new URL( file, buildUrl ).href );
	const module = scriptModules().get( key );
	if ( module ) {
		if ( module.version !== version ) {
			module.version = version;
			await module.update( file, version, save );
		}
		return;
	}
	// The page may have loaded the file all the same, as a chunk that is imported on demand or as a
	// bundle that failed to run.
	const urls = [
		...performance.getEntriesByType( 'resource' ).map( ( { name } ) => name ),
		...[ ...document.scripts ].flatMap(
			( { type, src } ) => ( type === 'module' && src ) || []
		),
	];
	if (
		urls.some(
			( url ) =>
				fileKey( url ).endsWith( `/${ file }` ) &&
				! scriptModules().has( fileKey( url ) ) &&
				! url.includes( '/wp-includes/' )
		)
	) {
		reloadPage( file, because( 'moduleChunk' ), save );
	}
}
