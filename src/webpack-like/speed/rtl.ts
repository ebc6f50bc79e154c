import type { Chunk, Compilation, sources } from 'webpack';
import { withOptions, type ForeignPlugin } from '../target';

type ProcessAssets = ( compilation: Compilation, done: () => void ) => void;

/** Has wp-scripts' RTL plugin flip only the stylesheets that it has not flipped before. */
export function reuseRtl( original: ForeignPlugin ): ForeignPlugin {
	const plugin: ForeignPlugin & { processAssets?: ProcessAssets } = withOptions( original, {} );
	const { processAssets } = plugin;
	if ( typeof processAssets !== 'function' ) {
		return original;
	}
	const flippedBySource = new WeakMap< sources.Source, Array< [ string, sources.Source ] > >();

	function flip( compilation: Compilation, chunk: Chunk ) {
		const before = new Set( chunk.files );
		const oneChunk = new Proxy( compilation, {
			get( target, key ) {
				const value = key === 'chunks' ? [ chunk ] : Reflect.get( target, key );
				return typeof value === 'function' ? value.bind( target ) : value;
			},
		} );
		processAssets?.( oneChunk, () => {} );
		return [ ...chunk.files ]
			.filter( ( name ) => ! before.has( name ) )
			.map( ( name ): [ string, sources.Source ] => [ name, compilation.assets[ name ] ] );
	}

	plugin.processAssets = ( compilation, done ) => {
		for ( const chunk of compilation.chunks ) {
			const stylesheet = [ ...chunk.files ].find( ( name ) => name.endsWith( '.css' ) );
			if ( ! stylesheet ) {
				continue;
			}
			const source = compilation.assets[ stylesheet ];
			const flipped = flippedBySource.get( source ) ?? flip( compilation, chunk );
			flippedBySource.set( source, flipped );
			for ( const [ name, rtl ] of flipped ) {
				compilation.assets[ name ] = rtl;
				chunk.files.add( name );
			}
		}
		done();
	};
	return plugin;
}
