// Lets the webpack plugins that wp-scripts uses run on Rspack, by adding the parts of webpack's API
// that they miss there. contributing/workarounds.md lists each patch.
import type { Chunk, Compilation, Compiler, Configuration, Module } from 'webpack';
import { UserError } from '../../shared/user-error';
import { REFRESH_RUNTIME } from '../webpack-like/compile/browser-modules';
import { withPlugins } from '../webpack-like/target';
import { hasRole, nameOfPlugin, roleOf, type ForeignPlugin } from '../../project/wp-scripts';

type Decide = ( data: { request: string }, done: () => void ) => void;

/** The fields of an `ExternalsPlugin`, of webpack's or of Rspack's. */
interface Externals {
	type: 'window';
	externals: Decide;
}

/** Stops the build where a patch finds that what it patches has changed. */
function changedUpstream( what: string ): never {
	throw new UserError(
		`wp-block-refresh cannot run wp-scripts' plugins on this Rspack, because ${ what }. ` +
			'Update wp-block-refresh, or build with webpack: wp-block-refresh start --bundler webpack'
	);
}

/** A subclass counts too, such as WooCommerce's, and so does a copy under another name. */
const extractsDependencies = ( plugin: unknown ): plugin is ForeignPlugin =>
	hasRole( plugin, 'dependencies' ) ||
	typeof ( plugin as { externalizeWpDeps?: unknown } | null )?.externalizeWpDeps === 'function';

export function withWebpackPlugins< T extends Configuration >( config: T ): T {
	if (
		! config.plugins?.some( ( plugin ) => roleOf( plugin ) || extractsDependencies( plugin ) )
	) {
		return config;
	}
	const plugins = config.plugins.map( ( plugin ) =>
		extractsDependencies( plugin ) ? withRspackExternals( plugin ) : plugin
	);
	return withPlugins( { ...config, plugins }, new WebpackCompatibility() );
}

/**
 * Rspack's own CLI cannot turn to webpack. So this names the plugins for which we have added nothing,
 * since one that was written for webpack may do less on Rspack without an error. Rspack's own are
 * left out, and so are functions and plain objects.
 */
export function withUnknownPluginsNamed< T extends Configuration >( config: T ): T {
	const unknown = ( config.plugins ?? [] )
		.filter(
			( plugin ) => plugin && typeof plugin === 'object' && plugin.constructor !== Object
		)
		.filter( ( plugin ) => ! roleOf( plugin ) && ! extractsDependencies( plugin ) )
		.map( nameOfPlugin );
	if ( ! unknown.length ) {
		return config;
	}
	return withPlugins( config, ( compiler: Compiler ) =>
		// The logger gets its console only after the plugins have been applied.
		compiler.hooks.afterPlugins.tap( 'BlockRefresh', () => {
			for ( const name of new Set( unknown ) ) {
				if ( ! /rspack/i.test( name ) && ! ( name in compiler.webpack ) ) {
					compiler
						.getInfrastructureLogger( 'wp-block-refresh' )
						.warn(
							`The plugin ${ name } runs on Rspack as it is, because wp-block-refresh does not know it. ` +
								'If it was written for webpack, check that it makes the same files.'
						);
				}
			}
		} )
	);
}

/**
 * The dependency extraction plugin creates the `ExternalsPlugin` of the webpack that it imports,
 * whichever bundler runs it. Rspack ignores that one, and would bundle every `@wordpress/*` package.
 */
function withRspackExternals( original: ForeignPlugin ): ForeignPlugin {
	const name = nameOfPlugin( original );
	// Another config may have the same instance, and a subclass may take other arguments than its options.
	const plugin: ForeignPlugin = Object.create( original );
	let given = plugin.externalsPlugin as Externals | undefined;
	const patched = new WeakSet< object >();

	const applyExternals = ( compiler: Compiler ) => {
		const { ExternalModule, ExternalsPlugin } = compiler.webpack;
		if ( typeof given?.externals !== 'function' ) {
			changedUpstream( `the ExternalsPlugin of ${ name } has no function` );
		}
		const { type, externals } = given;
		// Rspack looks for externals before we can replace Fast Refresh's runtime with our own module.
		const decide: Decide = ( data, done ) =>
			REFRESH_RUNTIME.test( data.request ) ? done() : externals( data, done );
		new ExternalsPlugin( type, decide ).apply( compiler );
		patched.add( compiler.options );

		// The plugin lists only the requests that it was asked about, and a build from Rspack's cache
		// asks about none. `.asset.php` would then have no dependencies.
		let isFirst = true;
		compiler.hooks.finishMake.tap( 'BlockRefresh', ( { modules } ) => {
			for ( const module of isFirst ? modules : [] ) {
				if ( module instanceof ExternalModule ) {
					externals( { request: module.userRequest }, () => {} );
				}
			}
			isFirst = false;
		} );
	};

	const applyPlugin = plugin.apply.bind( plugin );
	plugin.apply = ( compiler ) => {
		applyPlugin( compiler );
		if ( ! patched.has( compiler.options ) ) {
			changedUpstream( `${ name } no longer applies its externalsPlugin` );
		}
	};
	return Object.defineProperty( plugin, 'externalsPlugin', {
		get: () => ( { apply: applyExternals } ),
		set: ( value ) => ( given = value ),
	} );
}

class WebpackCompatibility {
	apply( compiler: Compiler ): void {
		// In the first build webpack has no list of changed files, and Rspack has an empty one.
		// stylelint-webpack-plugin would take that for nothing to check.
		let isFirst = true;
		compiler.hooks.watchRun.tap( { name: 'BlockRefresh', stage: -1000 }, () => {
			if ( isFirst ) {
				compiler.modifiedFiles = compiler.removedFiles = undefined;
			}
			isFirst = false;
		} );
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

/** Adds the methods that Rspack's compilation lacks. A plugin that calls yet another one throws. */
function completeCompilation( compilation: Compilation ): void {
	const { fileSystemInfo, moduleGraph, compiler, hooks } = compilation;
	// webpack's `stats.toJson()` has these unless it is told otherwise, and Rspack's only on request.
	// webpack-bundle-analyzer would find nothing to report.
	hooks.statsNormalize.tap(
		{ name: 'BlockRefresh', stage: -100 },
		( options, { forToString } ) => {
			if ( ! forToString && options.all === undefined ) {
				for ( const part of [
					'assets',
					'chunks',
					'modules',
					'entrypoints',
					'chunkGroups',
				] as const ) {
					options[ part ] ??= true;
				}
			}
		}
	);

	// copy-webpack-plugin waits for a snapshot of each file. Given none, it reads the file each time.
	Object.assign( fileSystemInfo, {
		createSnapshot: ( ...args: unknown[] ) =>
			( args.at( -1 ) as ( error: null ) => void )( null ),
	} );

	// The dependency extraction plugin updates every asset only to note its magic comments, and Rspack
	// copies the whole bundle and its source map for that. Where it has found none, no note says the same.
	const updateAsset = compilation.updateAsset.bind( compilation );
	compilation.updateAsset = ( name, update, info ) => {
		if ( typeof update !== 'function' || JSON.stringify( info ) !== '{"wpMagicComments":[]}' ) {
			updateAsset( name, update, info );
		}
	};

	const { AsyncDependenciesBlock } = compiler.webpack;
	const incoming = moduleGraph.getIncomingConnections.bind( moduleGraph );
	const indexes = new Map< Module, number >();
	Object.assign( moduleGraph, {
		// For script modules, the dependency extraction plugin asks these two whether an import is
		// static or dynamic.
		getIncomingConnections: ( module: Module ) =>
			[ ...incoming( module ) ].filter( ( { originModule } ) => originModule ),
		getParentBlock: ( { type }: { type: string } ) =>
			type.startsWith( 'import()' ) ? { constructor: AsyncDependenciesBlock } : {},
		// webpack-remove-empty-scripts only needs a number that differs for each module.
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

	// The dependency extraction plugin follows an entry to its async chunks with this.
	const [ group ] = chunk.groupsIterable;
	const groupPrototype = Object.getPrototypeOf( group );
	groupPrototype.getChildren ??= function () {
		return this.childrenIterable;
	};

	// It takes any group with this method for an entry. In Rspack the groups of async chunks have it
	// too, and calling it on one aborts the process: "Normal chunk group doesn't have runtime chunk".
	const { getEntrypointChunk } = groupPrototype;
	groupPrototype.getEntrypointChunk = function () {
		return this.isInitial() ? getEntrypointChunk.call( this ) : undefined;
	};

	// It reads a script module's dependencies from `request`. Rspack has the name only in the
	// module's identifier, such as `external import "@wordpress/interactivity"`.
	Object.defineProperty( ExternalModule.prototype, 'request', {
		configurable: true,
		get() {
			return (
				this.identifier().match( /"(.*?)"/ )?.[ 1 ] ??
				changedUpstream( `the identifier ${ this.identifier() } names no request` )
			);
		},
	} );

	// Plugins add to `chunk.files`, and take its first script for the chunk's own. In webpack it is
	// one set, in which hot updates come last. Rspack returns a new, sorted copy each time.
	const prototype = Object.getPrototypeOf( chunk );
	const copyOfFiles =
		Object.getOwnPropertyDescriptor( prototype, 'files' )?.get ??
		changedUpstream( 'chunk.files is no longer a getter' );
	const addedByChunk = new WeakMap< Chunk, string[] >();
	Object.defineProperty( prototype, 'files', {
		get( this: Chunk ) {
			const added = addedByChunk.get( this ) ?? [];
			const own: string[] = [ ...copyOfFiles.call( this ) ];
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
