/** React Fast Refresh for Vite's modules, through the runtime that WordPress loads under SCRIPT_DEBUG. */
import { refreshRuntime } from '../../platform/react/refresh-runtime';
import { adviseScriptDebug } from '../script-debug';

export function registerComponent( key: number, type: unknown, name: string ) {
	// The URL keeps two projects' modules apart.
	refreshRuntime()?.register( type, `${ import.meta.url } ${ key } ${ name }` );
	if ( ! refreshRuntime() ) {
		adviseScriptDebug();
	}
}

export const createSignature = () =>
	refreshRuntime()?.createSignatureFunctionForTransform() ?? ( ( type: unknown ) => type );

/** The names and families of a module's exports, if all of them are components. */
export function componentSignature( key: number, exports: Record< string, unknown > ) {
	const runtime = refreshRuntime();
	let entries;
	try {
		entries = Object.entries( exports );
	} catch {
		// The module re-exports a binding from an import cycle, and that binding has not been
		// initialised yet.
		return undefined;
	}
	if (
		! runtime ||
		! entries.length ||
		! entries.every( ( [ , value ] ) => runtime.isLikelyComponentType( value ) )
	) {
		return undefined;
	}
	return entries.flatMap( ( [ name, value ] ) => {
		registerComponent( key, value, `export ${ name }` );
		return [ name, runtime.getFamilyByType( value ) ];
	} );
}
