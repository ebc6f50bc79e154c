// A start from the cache compiles no stylesheet, so the first one that is saved would wait half a
// second for Sass, Autoprefixer and their loaders to get ready. They are loaded while nothing is waiting.
import path from 'node:path';
import type { Compiler } from 'webpack';
import { debug } from '../../shared/debug';
import { load, resolveFrom } from '../../shared/packages';
import { isLoader, mapLoaders, type LoaderUse } from '../webpack-like/compile/loaders';
import type { ServedConfig } from '../webpack-like/target';

interface Sass {
	compileStringAsync?( source: string, options: object ): Promise< unknown >;
}

type PostCss = ( plugins: unknown[] ) => {
	process( css: string, options: object ): Promise< unknown >;
};

interface PostCssLoaderOptions {
	postcssOptions?: { plugins?: unknown };
}

/** Pages that were open during a restart reconnect first. */
const IDLE_MS = 300;
const STYLE_LOADERS = [ 'css-loader', 'postcss-loader', 'sass-loader' ];

function findLoaders( config: ServedConfig, root: string ): Map< string, LoaderUse > {
	const useByName = new Map< string, LoaderUse >();
	mapLoaders( config, ( use ) => {
		const name = STYLE_LOADERS.find( ( it ) => isLoader( use, it ) );
		const file = name && resolveFrom( root, use.loader );
		return void ( file && useByName.set( name, { ...use, loader: file } ) );
	} );
	return useByName;
}

/** Autoprefixer works out its tables when it first runs. Other plugins are left alone, as they may write files. */
async function runAutoprefixer( { loader, options }: LoaderUse, root: string ): Promise< void > {
	const { plugins } = ( options as PostCssLoaderOptions ).postcssOptions ?? {};
	const found = [ plugins ]
		.flat()
		.filter( ( it ) => Object( it ).postcssPlugin === 'autoprefixer' );
	const postcss = resolveFrom( path.dirname( loader ), 'postcss' );
	if ( postcss && found.length ) {
		const from = path.join( root, 'style.css' );
		await load< PostCss >( postcss )( found ).process( 'a { top: 0; }', { from, map: true } );
		debug( 'time', 'Autoprefixer is ready for the first save.' );
	}
}

async function runSass( { loader }: LoaderUse ): Promise< void > {
	const folder = path.dirname( loader );
	// Given sass-embedded, sass-loader may use that, and it loads quickly.
	const sass = ! resolveFrom( folder, 'sass-embedded' ) && resolveFrom( folder, 'sass' );
	if ( sass ) {
		// Much of Sass's code is compiled only when it first runs.
		const source = '$top: 0; a { &:hover { top: $top; } }';
		await load< Sass >( sass ).compileStringAsync?.( source, { sourceMap: true } );
		debug( 'time', 'Sass is ready for the first save.' );
	}
}

async function preload( loaders: Map< string, LoaderUse >, root: string ): Promise< void > {
	loaders.forEach( ( { loader } ) => load( loader ) );
	await runSass( loaders.get( 'sass-loader' )! );
	if ( loaders.has( 'postcss-loader' ) ) {
		await runAutoprefixer( loaders.get( 'postcss-loader' )!, root );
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
				setTimeout( () => preload( loaders, root ).catch( () => {} ), IDLE_MS ).unref();
			}
			isDue = false;
		} );
	};
}
