import path from 'node:path';
import type { Configuration } from 'webpack';
import { hasRole } from '../../../project/wp-scripts';
import { BROWSER_CODE } from '../target';

/** A request, and the path of the module that is given for it. */
export type Replacement = [ RegExp, string ];

export const REFRESH_RUNTIME = /react-refresh[\\/]runtime(\.js)?$/;

/** The modules that our browser code stands in for. */
export function browserModules( { plugins = [], externals }: Configuration ): Replacement[] {
	const replacements: Replacement[] = [
		[ /^wp-block-refresh\/runtime$/, 'index.js' ],
		[
			/mini-css-extract-plugin[\\/]dist[\\/]hmr[\\/]hotModuleReplacement|[\\/]cssExtractHmr\.js$/,
			'webpack-css-reload.js',
		],
	];
	// A build that bundles its own React keeps its own refresh runtime.
	if ( externals || plugins.some( ( each ) => hasRole( each, 'dependencies' ) ) ) {
		replacements.push( [ REFRESH_RUNTIME, 'webpack-react-refresh.js' ] );
	}
	return replacements.map( ( [ request, file ] ) => [
		request,
		path.join( BROWSER_CODE, file ),
	] );
}
