// A start from the cache compiles no stylesheet, so the first one that is saved would wait half a
// second for Sass and its loaders to load. They are loaded while nothing is waiting.
import path from 'node:path';
import type { Compiler } from 'webpack';
import { debug } from '../shared/debug';
import { load, resolveFrom } from '../shared/packages';
import { isLoader, mapLoaders } from '../webpack-like/compile/loaders';
import type { ServedConfig } from '../webpack-like/target';

interface Sass {
	compileStringAsync?( source: string ): Promise< unknown >;
}

/** Pages that were open during a restart reconnect first. */
const IDLE_MS = 300;
const STYLE_LOADERS = [ 'css-loader', 'postcss-loader', 'sass-loader' ];

function findLoaders( config: ServedConfig, root: string ): Map< string, string > {
	const fileByName = new Map< string, string >();
	mapLoaders( config, ( use ) => {
		const name = STYLE_LOADERS.find( ( it ) => isLoader( use, it ) );
		const file = name && resolveFrom( root, use.loader );
		return void ( file && fileByName.set( name, file ) );
	} );
	return fileByName;
}

async function preload( loaders: Map< string, string > ): Promise< void > {
	loaders.forEach( ( file ) => load( file ) );
	const folder = path.dirname( loaders.get( 'sass-loader' )! );
	// Given sass-embedded, sass-loader may use that, and it loads quickly.
	const sass = ! resolveFrom( folder, 'sass-embedded' ) && resolveFrom( folder, 'sass' );
	if ( sass ) {
		// Much of Sass's code is compiled only when it first runs.
		await load< Sass >( sass ).compileStringAsync?.( '$top: 0; a { &:hover { top: $top; } }' );
		debug( 'time', 'Sass is ready for the first save.' );
	}
}

/** @param config The config as the project wrote it, whose loaders are not yet wrapped in ours. */
export function preloadSass( config: ServedConfig, root: string ) {
	const loaders = findLoaders( config, root );
	return ( { hooks }: Compiler ) => {
		let isDue = loaders.has( 'sass-loader' );
		hooks.done.tap( 'BlockRefresh', ( { compilation } ) => {
			const isSass = ( file: string ) => /\.s[ac]ss$/.test( file );
			if ( isDue && [ ...compilation.fileDependencies ].some( isSass ) ) {
				// If one of them cannot load, the build that needs it reports that.
				setTimeout( () => preload( loaders ).catch( () => {} ), IDLE_MS ).unref();
			}
			isDue = false;
		} );
	};
}
