// All of a build's scripts share one webpack runtime, so that a module runs once and one socket
// serves the page. Nobody has to enqueue it: the first script to run fetches it.
import path from 'node:path';
import type { Configuration, EntryObject } from 'webpack';
import { BROWSER_CODE, type Target } from '../target';
import { splitAsInProduction, withProductionLimits } from './split-chunks';

type StaticEntry = string | string[] | EntryObject;

export const runtimeFile = ( target: Target ) => `${ target.folder }/runtime.js`;
export const addressFile = ( target: Target ) => `${ target.folder }/server.json`;
export const updatesFolder = ( target: Target ) => `${ target.folder }/updates`;
export const runtimeName = ( target: Target ) => `${ target.folder }/runtime`;
/** Each web worker has a runtime of its own, and so a manifest of its own for each hot update. */
export const manifestTemplate = ( target: Target ) =>
	`${ updatesFolder( target ) }/[runtime].[fullhash].hot-update.json`;

/** @param helpers Modules that every module of the project imports. */
export function withSharedRuntime(
	config: Configuration,
	target: Target,
	helpers: string[]
): Configuration {
	const { entry = './src', optimization: { splitChunks } = {} } = config;
	const runtime = {
		import: [ path.join( BROWSER_CODE, 'index.js' ), ...helpers ],
		filename: runtimeFile( target ),
		// Otherwise the runtime entry would publish its exports under the user's library name.
		...( ( config.output?.library || config.output?.libraryTarget ) && {
			library: { type: 'self', name: `${ target.id }-exports` },
		} ),
	};
	return {
		...config,
		entry: async () =>
			dependOnRuntime( typeof entry === 'function' ? await entry() : entry, runtime, target ),
		output: {
			// The default is the package's name, which two projects may share or lack.
			uniqueName: target.id,
			...withSelfForThis( config.output ?? {} ),
			// Updates are sent early, made after a restart and removed by these names.
			hotUpdateChunkFilename: `${ updatesFolder( target ) }/[id].[fullhash].hot-update.js`,
			hotUpdateMainFilename: manifestTemplate( target ),
			// The runtime finds this function by its default name, to see each update's modules.
			hotUpdateGlobal: undefined,
			// webpack does not look for the types of entries that a function returns.
			enabledLibraryTypes: [
				'self',
				...( config.output?.enabledLibraryTypes ?? [ '...' ] ),
				...libraryTypes( entry ),
			],
		},
		optimization: {
			...config.optimization,
			// With a `runtimeChunk`, each `.asset.php` names a handle that is not the one in
			// production and that is the same in every project.
			runtimeChunk: false,
			splitChunks: splitChunks && withProductionLimits( splitChunks ),
			// An update replaces whole modules, and the runtime names a module's file from its id.
			concatenateModules: false,
			usedExports: false,
			moduleIds: 'named',
		},
		plugins: [ ...( config.plugins ?? [] ), splitAsInProduction( runtimeName( target ) ) ],
	};
}

/** Without a runtime of its own, an entry starts inside a function, where `this` is not the window. */
function withSelfForThis< Options extends object >( options: Options ): Options {
	const { library, libraryTarget } = options as { library?: unknown; libraryTarget?: string };
	return {
		...options,
		...( Object( library ).type === 'this' && { library: { ...library!, type: 'self' } } ),
		...( libraryTarget === 'this' && { libraryTarget: 'self' } ),
	};
}

const libraryTypes = ( entry: Configuration[ 'entry' ] ) =>
	Object.values( entry as EntryObject ).flatMap( ( it ) =>
		typeof it === 'object' && 'library' in it ? ( it.library?.type ?? [] ) : []
	);

/** Modules that the runtime's entry holds, the dev server's client among them, stay out of the rest. */
function dependOnRuntime(
	entry: StaticEntry,
	runtime: EntryObject[ string ],
	target: Target
): EntryObject {
	const named = typeof entry === 'string' || Array.isArray( entry ) ? { main: entry } : entry;
	const entries: EntryObject = { [ runtimeName( target ) ]: runtime };
	for ( const [ name, value ] of Object.entries( named ) ) {
		const description =
			typeof value === 'string' || Array.isArray( value ) ? { import: value } : value;
		entries[ name ] = {
			dependOn: runtimeName( target ),
			...withSelfForThis( description ),
			runtime: undefined,
		};
	}
	return entries;
}
