// Lets the webpack plugins that wp-scripts uses run on Rspack, by adding what they miss there.
import type { Chunk, Compilation, Compiler, Configuration, Module } from 'webpack';
import { REFRESH_RUNTIME } from '../webpack-like/compile/browser-modules';
import { withPlugins } from '../webpack-like/target';
import { hasRole, roleOf, withOptions, type ForeignPlugin } from '../wp-scripts';

type Decide = ( data: { request: string }, done: () => void ) => void;

/** The fields of an `ExternalsPlugin`, of webpack's or of Rspack's. */
interface Externals {
	type: 'window';
	externals: Decide;
}

export function withWebpackPlugins< T extends Configuration >( config: T ): T {
	if ( ! config.plugins?.some( roleOf ) ) {
		return config;
	}
	const plugins = config.plugins.map( ( plugin ) =>
		hasRole( plugin, 'dependencies' ) ? withRspackExternals( plugin ) : plugin
	);
	return withPlugins( { ...config, plugins }, new WebpackCompatibility() );
}

/** The dependency extraction plugin creates the `ExternalsPlugin` of the webpack that it imports. */
function withRspackExternals( original: ForeignPlugin ): ForeignPlugin {
	const plugin = withOptions( original, { ...original.options } );
	let given = plugin.externalsPlugin as Externals;
	const apply = ( compiler: Compiler ) => {
		const { ExternalModule, ExternalsPlugin } = compiler.webpack;
		// Externals go by the request as it was written, so our stand-in would come too late.
		const decide: Decide = ( data, done ) =>
			REFRESH_RUNTIME.test( data.request ) ? done() : given.externals( data, done );
		new ExternalsPlugin( given.type, decide ).apply( compiler );

		// It notes each request that it is asked about, and a build from the cache asks about none.
		let isFirst = true;
		compiler.hooks.finishMake.tap( 'BlockRefresh', ( { modules } ) => {
			for ( const module of isFirst ? modules : [] ) {
				if ( module instanceof ExternalModule ) {
					given.externals( { request: module.userRequest }, () => {} );
				}
			}
			isFirst = false;
		} );
	};
	return Object.defineProperty( plugin, 'externalsPlugin', {
		get: () => ( { apply } ),
		set: ( value ) => ( given = value ),
	} );
}

class WebpackCompatibility {
	apply( compiler: Compiler ): void {
		compiler.hooks.thisCompilation.tap(
			{ name: 'BlockRefresh', stage: -100 },
			( compilation ) => {
				completeCompilation( compilation );
				compilation.hooks.processAssets.tap(
					{ name: 'BlockRefresh', stage: -2_000_000 },
					() => completeClasses( compilation )
				);
			}
		);
	}
}

function completeCompilation( { fileSystemInfo, moduleGraph, compiler }: Compilation ): void {
	// copy-webpack-plugin waits for a snapshot. With none, it reads the file each time.
	Object.assign( fileSystemInfo, {
		createSnapshot: ( ...args: unknown[] ) =>
			( args.at( -1 ) as ( error: null ) => void )( null ),
	} );

	const { AsyncDependenciesBlock } = compiler.webpack;
	const incoming = moduleGraph.getIncomingConnections.bind( moduleGraph );
	const indexes = new Map< Module, number >();
	Object.assign( moduleGraph, {
		// For script modules, the dependency extraction plugin asks how each import is reached.
		getIncomingConnections: ( module: Module ) =>
			[ ...incoming( module ) ].filter( ( { originModule } ) => originModule ),
		getParentBlock: ( { type }: { type: string } ) =>
			type.startsWith( 'import()' ) ? { constructor: AsyncDependenciesBlock } : {},
		// webpack-remove-empty-scripts wants a number that is the module's alone.
		getPreOrderIndex: ( module: Module ) =>
			indexes.get( module ) ?? indexes.set( module, indexes.size ).get( module ),
	} );
}

const completed = new WeakSet< object >();

/** Rspack does not export the classes of chunks and their groups, so they are found by instance. */
function completeClasses( compilation: Compilation ): void {
	const { ExternalModule } = compilation.compiler.webpack;
	const [ chunk ] = completed.has( ExternalModule ) ? [] : compilation.chunks;
	if ( ! chunk ) {
		return;
	}
	completed.add( ExternalModule );

	const [ group ] = chunk.groupsIterable;
	Object.getPrototypeOf( group ).getChildren ??= function () {
		return this.childrenIterable;
	};

	// Its identifier is `external import "@wordpress/interactivity"`.
	Object.defineProperty( ExternalModule.prototype, 'request', {
		configurable: true,
		get() {
			return this.identifier().match( /"(.*?)"/ )?.[ 1 ];
		},
	} );

	// Rspack gives a sorted copy. In webpack, additions stay and hot updates come last.
	const prototype = Object.getPrototypeOf( chunk );
	const { get: copyOfFiles } = Object.getOwnPropertyDescriptor( prototype, 'files' )!;
	const addedByChunk = new WeakMap< Chunk, string[] >();
	Object.defineProperty( prototype, 'files', {
		get( this: Chunk ) {
			const added = addedByChunk.get( this ) ?? [];
			const own: string[] = [ ...copyOfFiles!.call( this ) ];
			const files = new Set( [
				...own.filter( ( it ) => ! it.includes( '.hot-update.' ) ),
				...added,
			] );
			return Object.assign( files, {
				add: ( file: string ) => {
					addedByChunk.set( this, [ ...( addedByChunk.get( this ) ?? [] ), file ] );
					return Set.prototype.add.call( files, file );
				},
			} );
		},
	} );
}
