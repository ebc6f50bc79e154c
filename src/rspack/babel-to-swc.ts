// Puts Rspack's own SWC in the place of babel-loader, where the result is the same.
import fs from 'node:fs';
import path from 'node:path';
import type * as Babel from '@babel/core';
import { load } from '../shared/packages';
import { relativePath, withSlashes } from '../shared/paths';
import { JSX_SOURCE } from '../webpack-like/compile/jsx';
import type { LoaderUse } from '../webpack-like/compile/loaders';
import { jsxModule, resolveFromWpScripts, sourceFolder } from '../wp-scripts';

const WORDPRESS_PRESET = /@wordpress\/(babel-preset-)?default|wp-block-refresh\/.*preset/;

/** Beside WordPress's preset these add nothing that SWC lacks. Today's browsers have the syntax. */
const COVERED = new RegExp(
	[
		WORDPRESS_PRESET.source,
		'react-refresh/babel|wp-block-refresh/.*babel',
		'@babel/(preset-(env|typescript)|plugin-syntax-|plugin-transform-runtime)',
		'@babel/plugin-(proposal|transform)-(class-properties|object-rest-spread|optional-chaining|nullish-coalescing|private-)',
	].join( '|' )
);

const PLAIN_OPTIONS = /^(cache\w+|babelrc|configFile|presets|plugins)$/;

export const swcLoader = ( root: string ): LoaderUse => ( {
	loader: 'builtin:swc-loader',
	options: {
		detectSyntax: 'auto',
		isModule: true,
		jsc: {
			target: 'es2022',
			transform: {
				// Babel drops a class field that has only a type.
				useDefineForClassFields: false,
				react: {
					runtime: 'automatic',
					development: true,
					importSource: JSX_SOURCE[ jsxModule( root ) ],
				},
			},
		},
	},
} );

/** What in the loader's options or the project's Babel config only Babel can do, if anything. */
export function whyBabel( options: Babel.TransformOptions, root: string ): string | undefined {
	const option = Object.keys( options ).find( ( key ) => ! PLAIN_OPTIONS.test( key ) );
	if ( option ) {
		return `babel-loader has the option "${ option }"`;
	}
	let names: string[];
	if ( options.babelrc === false && options.configFile === false ) {
		names = [ options.presets ?? [], options.plugins ?? [] ]
			.flat()
			.map( ( item ) => [ item ].flat()[ 0 ] )
			.map( ( name ) => ( typeof name === 'string' ? name : 'a plugin of its own' ) );
	} else {
		const config = loadBabelConfig( options, root );
		const varying = config && fileWithExceptions( config, root );
		if ( ! config || varying ) {
			return `${ varying ?? 'its Babel config' } may treat some files differently`;
		}
		const { presets, plugins } = config.options;
		names = ( [ ...( presets ?? [] ), ...( plugins ?? [] ) ] as Babel.ConfigItem[] ).map(
			( { file } ) => file?.request ?? 'a plugin of its own'
		);
	}
	const other = names.find( ( name ) => ! COVERED.test( withSlashes( name ) ) );
	if ( other ) {
		return `the project's Babel config has ${ withSlashes( other ).replace( /^.*node_modules\//, '' ) }`;
	}
	return names.some( ( name ) => WORDPRESS_PRESET.test( withSlashes( name ) ) )
		? undefined
		: "the project's Babel config lacks WordPress's preset";
}

function loadBabelConfig( options: object, root: string ) {
	const file = resolveFromWpScripts( '@babel/core', root );
	const own = Object.entries( options ).filter( ( [ key ] ) => ! key.startsWith( 'cache' ) );
	try {
		return load< typeof Babel >( file ?? '@babel/core' ).loadPartialConfig( {
			...Object.fromEntries( own ),
			cwd: root,
			filename: path.join( root, sourceFolder(), 'index.js' ),
			caller: { name: 'babel-loader', supportsStaticESM: true },
		} );
	} catch {
		// An ES module, or a mistake, which babel-loader will report.
		return undefined;
	}
}

/** A config that names some files, or one that lies among the sources. */
function fileWithExceptions( { config, babelrc }: Babel.PartialConfig, root: string ) {
	const naming = [ config, babelrc ].find(
		( file ) =>
			file &&
			/\b(overrides|only|ignore|exclude)["']?\s*:/.test( fs.readFileSync( file, 'utf8' ) )
	);
	const sources = path.resolve( root, sourceFolder() );
	const nested =
		sources !== root &&
		fs.existsSync( sources ) &&
		fs
			.readdirSync( sources, { recursive: true, encoding: 'utf8' } )
			.find( ( file ) => path.basename( file ).startsWith( '.babelrc' ) );
	const file = naming ?? ( nested && path.join( sources, nested ) );
	return file ? relativePath( root, file ) : undefined;
}
