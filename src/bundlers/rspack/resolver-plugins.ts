// Rspack resolves in native code, where `resolve.plugins` cannot run. So the project's webpack
// resolves each request with them, and Rspack is told the result wherever they make a difference.
import type { Compiler, Configuration, LoaderContext, ResolveOptions, Resolver } from 'webpack';
import { load } from '../../shared/packages';
import { withPlugins } from '../webpack-like/target';
import { resolveFromWpScripts } from '../../project/wp-scripts';
import { NeedsWebpack } from './load';

type Factory = Compiler[ 'resolverFactory' ];
type Loader = LoaderContext< unknown >;

/** @param options The config's `resolve`, with webpack's defaults. */
export function withResolverPlugins< T extends Configuration >(
	config: T,
	options: ResolveOptions,
	root: string
): T {
	const { plugins, ...resolve } = config.resolve ?? {};
	if ( ! plugins?.length ) {
		return config;
	}
	const [ factoryFile, mergeFile ] = [ 'ResolverFactory', 'util/cleverMerge' ].map( ( name ) =>
		resolveFromWpScripts( `webpack/lib/${ name }.js`, root )
	);
	if ( ! factoryFile || ! mergeFile ) {
		throw new NeedsWebpack( 'the config sets resolve.plugins' );
	}
	const ResolverFactory = load< new () => Factory >( factoryFile );
	const { cleverMerge } = load< { cleverMerge< Value >( a: Value, b: Value ): Value } >(
		mergeFile
	);

	return withPlugins( { ...config, resolve }, ( compiler: Compiler ) => {
		const [ own, plain ] = [ plugins, [] ].map( ( some ) => {
			const factory = new ResolverFactory();
			factory.hooks.resolveOptions.for( 'normal' ).tap( 'BlockRefresh', ( given ) => ( {
				...cleverMerge( { ...options, plugins: some }, given ),
				fileSystem: compiler.inputFileSystem as ResolveOptions[ 'fileSystem' ],
			} ) );
			return factory;
		} );
		resolveImports( compiler, own, plain );
		resolveForLoaders( compiler, own );
	} );
}

function find( resolver: Resolver, context: string, request: string, notes = {} ) {
	return new Promise< string | false | undefined >( ( resolve, reject ) =>
		resolver.resolve( {}, context, request, notes, ( error, file ) =>
			error ? reject( error ) : resolve( file )
		)
	);
}

function resolveImports( compiler: Compiler, ...factories: Factory[] ): void {
	const resolvers = factories.map( ( it ) => it.get( 'normal', { dependencyType: 'esm' } ) );
	// The places where a plugin has looked for a file that is nowhere, so that creating it builds again.
	const missing = new Set< string >();
	compiler.hooks.afterCompile.tap( 'BlockRefresh', ( { missingDependencies } ) => {
		missingDependencies.addAll( [ ...missing ] );
		missing.clear();
	} );
	compiler.hooks.normalModuleFactory.tap( 'BlockRefresh', ( { hooks } ) =>
		// This hook comes after externals, which go by the request as it was written.
		hooks.resolve.tapPromise( 'BlockRefresh', async ( data ) => {
			const start = data.request.lastIndexOf( '!' ) + 1;
			const request = data.request.slice( start );
			const notes = { missingDependencies: new Set< string >() };
			const [ own, plain ] = await Promise.all(
				resolvers.map( ( it ) =>
					find( it, data.context, request, notes ).catch( () => undefined )
				)
			);
			if ( own === undefined ) {
				notes.missingDependencies.forEach( ( file ) => missing.add( file ) );
			} else if ( own && own !== plain ) {
				data.request = data.request.slice( 0, start ) + own;
			}
		} )
	);
}

/** sass-loader and css-loader ask the bundler for what a stylesheet imports. */
function resolveForLoaders( compiler: Compiler, factory: Factory ): void {
	const replace = ( context: object ) => {
		const loader = context as Loader;
		const notes = {
			fileDependencies: { add: ( file: string ) => loader.addDependency( file ) },
			missingDependencies: { add: ( file: string ) => loader.addMissingDependency( file ) },
		};
		const getResolve = ( options?: object ) => {
			const resolver = factory.get( 'normal', options );
			return (
				folder: string,
				request: string,
				done?: ( ...outcome: unknown[] ) => void
			) => {
				const result = find( resolver, folder, request, notes );
				return done ? void result.then( ( file ) => done( null, file ), done ) : result;
			};
		};
		Object.assign( loader, { getResolve, resolve: getResolve() } );
	};
	compiler.hooks.compilation.tap( 'BlockRefresh', ( compilation ) =>
		compiler.webpack.NormalModule.getCompilationHooks( compilation ).loader.tap(
			'BlockRefresh',
			replace
		)
	);
}
