import path from 'node:path';
import type { Compiler } from 'webpack';
import { BROWSER_CODE, isPlugin } from '../target';

/** Puts our browser code in the place of the modules that it stands in for. */
export function replaceBrowserModules( compiler: Compiler ): void {
	const replacements: Array< [ RegExp, string ] > = [
		[ /^wp-block-refresh\/runtime$/, 'index.js' ],
		[
			/mini-css-extract-plugin[\\/]dist[\\/]hmr[\\/]hotModuleReplacement/,
			'webpack-css-reload.js',
		],
	];
	// A build that bundles its own React keeps its own refresh runtime.
	if (
		compiler.options.plugins.some( ( each ) =>
			isPlugin( each, 'DependencyExtractionWebpackPlugin' )
		)
	) {
		replacements.push( [ /react-refresh[\\/]runtime(\.js)?$/, 'webpack-react-refresh.js' ] );
	}

	compiler.hooks.normalModuleFactory.tap( 'BlockRefresh', ( factory ) => {
		// Before externals are looked for, which goes by the request as it was written.
		factory.hooks.factorize.tapAsync( { name: 'BlockRefresh', stage: -100 }, ( data, done ) => {
			const [ , file ] =
				replacements.find( ( [ pattern ] ) => pattern.test( data.request ) ) ?? [];
			if ( ! file ) {
				return done();
			}
			const dependency = compiler.webpack.EntryPlugin.createDependency(
				path.join( BROWSER_CODE, file ),
				{}
			);
			factory.create(
				{
					context: data.context,
					contextInfo: data.contextInfo,
					dependencies: [ dependency ],
				},
				( error, result ) => done( error, result?.module )
			);
		} );

		// A linked copy of this package is outside `node_modules`, where the project's loaders apply.
		factory.hooks.afterResolve.tap(
			{ name: 'BlockRefresh', stage: 100 },
			( { createData } ) => {
				if ( createData.resource?.startsWith( BROWSER_CODE + path.sep ) ) {
					createData.loaders = [];
				}
			}
		);
	} );
}
