import path from 'node:path';
import type { Compiler, sources } from 'webpack';
import { relativePath } from '../../../shared/paths';
import { runtimeFile } from '../compile/shared-runtime';
import type { Target } from '../target';

type MapComment = ( source: sources.Source ) => string;

const DEFAULT_TEMPLATE = 'webpack://[namespace]/[resource-path]';

/**
 * Leaves the shared runtime out of wp-scripts' kind of source map. It changes with every build, and
 * holds none of the user's code.
 *
 * @return What gives a script the map that it would get later in the build.
 */
export function setUpSourceMaps( compiler: Compiler, target: Target ): MapComment {
	const { options, webpack } = compiler;
	const { output } = options;
	const devtool = String( options.devtool );
	const namespace = ( output.devtoolNamespace ??= target.id );
	const template = output.devtoolModuleFilenameTemplate;
	if ( devtool === 'source-map' ) {
		options.devtool = false;
		new webpack.SourceMapDevToolPlugin( {
			filename: output.sourceMapFilename ?? '[file].map[query]',
			moduleFilenameTemplate: template,
			namespace,
			exclude: runtimeFile( target ),
		} ).apply( compiler );
	}

	/** A source is named by its module's identifier until the bundler renames it by the template. */
	function rename( source: string ): string {
		const file = source.replace( /^webpack:\/\/|^.*!|\?.*/gs, '' ).replace( /^.*!/s, '' );
		const name = path.isAbsolute( file ) ? relativePath( target.context, file ) : file;
		const resource =
			path.isAbsolute( file ) && ! name.startsWith( '../' ) ? `./${ name }` : name;
		const info = {
			namespace,
			resource,
			resourcePath: resource,
			absoluteResourcePath: path.resolve( target.context, file ),
			identifier: resource,
			shortIdentifier: resource,
			moduleId: resource,
			query: '',
			loaders: '',
			allLoaders: '',
			hash: '',
		};
		if ( typeof template === 'function' ) {
			return template( info );
		}
		return ( template ?? DEFAULT_TEMPLATE ).replace( /\[([\w-]+)\]/g, ( _, key: string ) => {
			const inCamelCase = key.replace( /-(.)/g, ( __, letter ) => letter.toUpperCase() );
			return Reflect.get( info, inCamelCase ) ?? '';
		} );
	}

	return ( source ) => {
		// With `eval`, each module has its map inside it. With no `devtool`, a plugin may still make maps.
		const map = ! /eval|hidden/.test( devtool ) && source.map();
		if ( ! map ) {
			return '';
		}
		const json = JSON.stringify( {
			...map,
			sources: map.sources.map( rename ),
			...( devtool.includes( 'nosources' ) && { sourcesContent: undefined } ),
		} );
		return `\n//# source${ 'MappingURL' }=data:application/json;base64,${ Buffer.from( json ).toString( 'base64' ) }`;
	};
}
