import path from 'node:path';
import type { Compiler, sources } from 'webpack';
import { relativePath } from '../../../shared/paths';
import { runtimeFile } from '../compile/shared-runtime';
import type { Target } from '../target';

type MapComment = ( source: sources.Source ) => string;

/**
 * Makes wp-scripts' kind of source map for all but the shared runtime, which changes with every build
 * and holds none of the user's code.
 *
 * @return What gives a script the map that it would get later in the build, unless the config has
 *         its own way to make maps or to name their sources.
 */
export function setUpSourceMaps( compiler: Compiler, target: Target ): MapComment | undefined {
	const { options, webpack } = compiler;
	const { devtool, output } = options;
	if ( devtool !== 'source-map' ) {
		const isInModules = ! devtool || String( devtool ).startsWith( 'eval' );
		return isInModules ? () => '' : undefined;
	}
	const namespace = output.devtoolNamespace ?? target.id;
	options.devtool = false;
	new webpack.SourceMapDevToolPlugin( {
		filename: output.sourceMapFilename ?? '[file].map[query]',
		moduleFilenameTemplate: output.devtoolModuleFilenameTemplate,
		namespace,
		exclude: runtimeFile( target ),
	} ).apply( compiler );

	/** A source is named by its module's identifier until that plugin renames it. */
	const rename = ( source: string ) => {
		const file = source.replace( /^webpack:\/\/|^.*!|\?.*/gs, '' ).replace( /^.*!/s, '' );
		const name = path.isAbsolute( file ) ? relativePath( target.context, file ) : file;
		const isBare = path.isAbsolute( file ) && ! name.startsWith( '../' );
		return `webpack://${ namespace }/${ isBare ? './' : '' }${ name }`;
	};
	const mapComment: MapComment = ( source ) => {
		const map = source.map();
		if ( ! map ) {
			return '';
		}
		const json = JSON.stringify( { ...map, sources: map.sources.map( rename ) } );
		return `\n//# source${ 'MappingURL' }=data:application/json;base64,${ Buffer.from( json ).toString( 'base64' ) }`;
	};
	return output.devtoolModuleFilenameTemplate ? undefined : mapComment;
}
