/** Passes a new build of a script module on to the host that the old one has left on the page. */
import type { Tracker } from '../host';
import { reloadPage } from '../reload';
import { onePerPage } from '../shared/one-per-page';
import type { ModuleChange } from '../shared/protocol';
import { fileKey } from '../wordpress/assets';

interface ScriptModule {
	/** A build of it starts to run. The result finds that build's tracker. */
	start(): () => Tracker;
	update( file: string, version: string ): Promise< void >;
	/** Each of a project's clients hears of a change. */
	version?: string;
}

/** By their files. */
export const scriptModules = () =>
	onePerPage( 'script-modules', () => new Map< string, ScriptModule >() );

export async function applyModuleChange( { file, version }: ModuleChange, buildUrl: URL ) {
	const key = fileKey( new URL( file, buildUrl ).href );
	const module = scriptModules().get( key );
	if ( module ) {
		if ( module.version !== version ) {
			module.version = version;
			await module.update( file, version );
		}
		return;
	}
	// A chunk that a bundle has imported, or a bundle that never ran.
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
		reloadPage( file, 'is part of a script module, and cannot be swapped on its own' );
	}
}
