/**
 * webpack makes an imported file's URL from the address of the script that holds its runtime, and
 * does not shorten it: `build/card/../images/logo.png` in production, but
 * `build/block-refresh/../images/logo.png` under the shared runtime. A block that saved the second
 * would be invalid in production, so each module gets the public path of the entry that loaded it.
 *
 * In production each entry has its own copy of a shared module. Here a module that may hold such a URL
 * gets a copy, with an id of its own, for each further public path. All other modules run once.
 */
import { onIncomingModules } from './shared-global';
import type { ModuleFactory, WebpackHot, WebpackRequire } from './types';
import { findUrlHolders } from './url-holders';

/** It looks like a loader's prefix, so it leaves the name of the module's file as it is. */
const COPY = /^\.\/\d+!/;

/** @return A function that gives an entry's first modules the public path that they have in production. */
export function spellUrlsByEntry(
	webpack: WebpackRequire,
	hot?: WebpackHot
): ( modules: Array< string | number >, publicPath: string ) => void {
	const automatic = webpack.p ?? '';
	const publicPaths = new Map< string, string >();
	/** For each module, the id of its copy for each public path. */
	const copies = new Map< string, Map< string, string > >();
	/** Modules that ran for one entry, and that an entry with another public path uses too. */
	const shared = new Set< string >();
	/** The new code of the update that is being fetched. */
	const incoming = new Map< string, ModuleFactory >();

	// The project may set a public path of its own, in its config or as it runs.
	const isAutomatic = () => webpack.p === automatic && automatic.endsWith( '/../' );
	const factoryOf = ( id: string ) => incoming.get( id ) ?? webpack.m[ id ];
	// What has run for no entry is part of the shared runtime.
	const lookAgain = () =>
		findUrlHolders( ( id ) =>
			webpack.c[ id ] && ! publicPaths.has( id ) ? undefined : factoryOf( id )
		);
	let mayHoldUrl = lookAgain();

	function instanceOf( id: string, own: string ): string {
		if ( ( publicPaths.get( id ) ?? own ) === own || ! isAutomatic() ) {
			return id;
		}
		const known = copies.get( id ) ?? new Map< string, string >();
		if ( ! known.has( own ) ) {
			if ( ! mayHoldUrl( id ) ) {
				shared.add( id );
				return id;
			}
			copies.set( id, known.set( own, `./${ known.size + 2 }!${ id }` ) );
		}
		const copy = known.get( own )!;
		publicPaths.set( copy, own );
		webpack.m[ copy ] = webpack.m[ id ];
		return copy;
	}

	webpack.i.push( ( options ) => {
		const { id, module } = options;
		const own = publicPaths.get( id ) ?? publicPaths.get( module.parents[ 0 ] );
		if ( own && isAutomatic() ) {
			publicPaths.set( id, own );
			options.require = new Proxy( options.require, {
				get: ( require, key ) =>
					key === 'p' && isAutomatic() ? own : Reflect.get( require, key ),
				apply: ( require, self, [ wanted ] ) =>
					Reflect.apply( require as never, self, [ instanceOf( wanted, own ) ] ),
			} );
		}
	} );

	hot?.addStatusHandler( ( status ) => void ( status === 'idle' && incoming.clear() ) );
	onIncomingModules( webpack, ( modules ) => {
		// A shared module comes once for each entry.
		const ids = Object.keys( modules ).filter( ( id ) => ! incoming.has( id ) );
		if ( ! ids.length ) {
			return;
		}
		for ( const id of ids ) {
			incoming.set( id, modules[ id ] );
			copies.get( id )?.forEach( ( copy ) => ( modules[ copy ] = modules[ id ] ) );
		}
		// If a shared module has gained a URL, its importers in other entries run again to get their copy.
		mayHoldUrl = lookAgain();
		for ( const id of [ ...shared ].filter( mayHoldUrl ) ) {
			shared.delete( id );
			for ( const parent of webpack.c[ id ]?.parents ?? [] ) {
				if ( publicPaths.get( parent ) !== publicPaths.get( id ) ) {
					modules[ parent ] = factoryOf( parent.replace( COPY, '' ) )!;
				}
			}
		}
	} );

	return ( modules, publicPath ) =>
		modules
			.map( String )
			.forEach( ( id ) => publicPaths.has( id ) || publicPaths.set( id, publicPath ) );
}
