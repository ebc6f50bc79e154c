// A view shows another package's plugin less than the whole build, and notes what the plugin makes.
// The plugin's own code still makes every file, so the result is the same in every version of it.
import type { Compilation, Compiler, WebpackPluginInstance } from 'webpack';

/** The object with some members replaced. Its methods may use private fields, so they are bound. */
export function viewOf< T extends object >( object: T, members: object ): T {
	return new Proxy( Object.create( Object.getPrototypeOf( object ) ), {
		get( _, key ) {
			if ( Object.hasOwn( members, key ) ) {
				return Reflect.get( members, key );
			}
			const value = Reflect.get( object, key );
			const isMethod = typeof value === 'function' && ! Object.hasOwn( object, key );
			return isMethod && key !== 'constructor' ? value.bind( object ) : value;
		},
		set: ( _, key, value ) => Reflect.set( object, key, value ),
	} );
}

type Tap = ( compilation: Compilation, ...rest: unknown[] ) => void;

/**
 * Applies a plugin, and has `around` decide whether it hears of each compilation, and what it sees.
 * What the plugin has the bundler's own plugins do is not affected.
 */
export function applyAround(
	plugin: WebpackPluginInstance,
	compiler: Compiler,
	around: ( compilation: Compilation, proceed: ( view: Compilation ) => void ) => void
): void {
	const hookOf = ( name: 'compilation' | 'thisCompilation' ) =>
		viewOf( compiler.hooks[ name ], {
			tap: ( options: string, tap: Tap ) =>
				compiler.hooks[ name ].tap( options, ( compilation, ...rest ) => {
					const proceed = ( view: Compilation ) => tap( view, ...rest );
					return compilation.compiler === compiler && options !== 'ExternalsPlugin'
						? around( compilation, proceed )
						: proceed( compilation );
				} ),
		} );
	const hooks = {
		...compiler.hooks,
		compilation: hookOf( 'compilation' ),
		thisCompilation: hookOf( 'thisCompilation' ),
	};
	plugin.apply( viewOf( compiler, { hooks } ) );
}

/** The members of a view that add to `made` the name of each asset that is emitted through it. */
export const notingAssets = ( compilation: Compilation, made: Set< string > ): object => ( {
	assets: new Proxy( {} as Compilation[ 'assets' ], {
		get: ( _, name: string ) => compilation.assets[ name ],
		set: ( _, name: string, source ) =>
			Reflect.set( compilation.assets, name, source ) && !! made.add( name ),
	} ),
	emitAsset( ...args: Parameters< Compilation[ 'emitAsset' ] > ) {
		made.add( args[ 0 ] );
		compilation.emitAsset( ...args );
	},
} );
