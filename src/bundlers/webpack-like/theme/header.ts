import type { Compilation, LoaderContext } from 'webpack';
import { findThemeHeader } from '../../../project/assets';
import { isRspack } from '../target';

/**
 * wp-scripts' minifier drops every comment, so the theme header is noted on its way there, after
 * Sass has had its say. Returns a function that gives the header once the modules are built.
 */
export function keepThemeHeader(
	compilation: Compilation,
	stylesheet: string | undefined
): () => string | undefined {
	// Rspack lacks the hook, and no minifier runs in development.
	if ( ! stylesheet || isRspack( compilation.compiler ) ) {
		return () => undefined;
	}
	const hooks = compilation.compiler.webpack.NormalModule.getCompilationHooks( compilation );
	hooks.beforeLoaders.tap( 'wp-block-refresh', ( loaders, module ) => {
		const postcss = loaders.findIndex( ( { loader } ) => loader.includes( 'postcss-loader' ) );
		const isAdded = loaders.some( ( { loader } ) => loader === __filename );
		if ( module.resource === stylesheet && postcss >= 0 && ! isAdded ) {
			loaders.splice( postcss + 1, 0, { loader: __filename, ident: null, type: null } );
		}
	} );
	return () =>
		[ ...compilation.modules ].find( ( { buildInfo } ) => buildInfo?.themeHeader )?.buildInfo
			?.themeHeader;
}

/** The loader. What it notes is cached with the module. */
export default function noteThemeHeader(
	this: LoaderContext< unknown >,
	css: string,
	map?: string
) {
	if ( this._module?.buildInfo ) {
		this._module.buildInfo.themeHeader = findThemeHeader( css );
	}
	this.callback( null, css, map );
}
