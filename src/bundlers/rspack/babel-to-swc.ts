// Puts Rspack's own SWC in the place of babel-loader, where the result is the same.
import fs from 'node:fs';
import path from 'node:path';
import type * as Babel from '@babel/core';
import type { Project } from '../../project';
import { load } from '../../shared/packages';
import { relativePath, withSlashes } from '../../shared/paths';
import { JSX_SOURCE } from '../webpack-like/compile/jsx';
import type { LoaderUse } from '../webpack-like/compile/loaders';
import { jsxModule, resolveFromWpScripts } from '../../project/wp-scripts';
import { NeedsWebpack } from './load';

const OWN_PLUGIN = 'a plugin of its own';
const WORDPRESS_PRESET = /@wordpress\/(babel-preset-)?default|wp-block-refresh\/.*preset/;

/**
 * The presets and plugins that SWC stands in for. Beside WordPress's preset, the others only compile
 * syntax that current browsers have.
 */
const COVERED = new RegExp(
	[
		WORDPRESS_PRESET.source,
		'react-refresh/babel|wp-block-refresh/.*babel',
		'@babel/(preset-(env|typescript)|plugin-syntax-|plugin-transform-runtime)',
		'@babel/plugin-(proposal|transform)-(class-properties|object-rest-spread|optional-chaining|nullish-coalescing|private-)',
	].join( '|' )
);

/** The options of babel-loader, and those of a whole Babel config, that change no file's meaning. */
const PLAIN_OPTIONS = /^(cache\w+|babelrc|configFile|presets|plugins)$/;
const PLAIN_CONFIG =
	/^(babelrc|configFile|browserslist\w+|caller|cloneInputAst|comments|compact|cwd|envName|filename|passPerPreset|plugins|presets|retainLines|root|rootMode|sourceMaps?|sourceType|targets)$/;

/** The same for the options of a covered preset or plugin, with the values that they may have. */
const isPlainItemOption = ( [ key, value ]: [ string, unknown ] ) =>
	[ 'targets', 'bugfixes', 'skipEnvCheck' ].includes( key ) ||
	( key === 'modules' && value === false );

/** A preset or a plugin. */
interface Item {
	name: string;
	options?: object | false;
}

/** The options that babel-loader would give to Babel for every file. */
const forBabel = ( options: object, root: string ): Babel.TransformOptions => ( {
	...Object.fromEntries(
		Object.entries( options ).filter( ( [ key ] ) => ! key.startsWith( 'cache' ) )
	),
	cwd: root,
	caller: {
		name: 'babel-loader',
		supportsStaticESM: true,
		supportsDynamicImport: true,
		supportsTopLevelAwait: true,
	},
} );

function findBabel( root: string ): string {
	const file = resolveFromWpScripts( '@babel/core', root );
	if ( ! file ) {
		throw new NeedsWebpack( "the project's @babel/core cannot be found" );
	}
	return file;
}

/** It runs after babel-loader, or after what stands in for that. */
export const SOURCE_TYPE_LOADER: LoaderUse = {
	loader: path.join( __dirname, 'source-type-loader.js' ),
	options: {},
};

/** The loaders that take the place of a babel-loader with these options. The last runs first. */
export const swcLoaders = ( options: object, root: string ): LoaderUse[] => [
	{
		loader: 'builtin:swc-loader',
		options: {
			detectSyntax: 'auto',
			isModule: true,
			jsc: {
				target: 'es2022',
				transform: {
					// Class fields are defined as the language says, and not assigned.
					useDefineForClassFields: true,
					react: {
						runtime: 'automatic',
						development: true,
						importSource: JSX_SOURCE[ jsxModule( root ) ],
					},
				},
			},
		},
	},
	SOURCE_TYPE_LOADER,
	{
		loader: path.join( __dirname, 'like-babel-loader.js' ),
		options: {
			babel: findBabel( root ),
			babelOptions: forBabel( options, root ),
			jsxModule: jsxModule( root ),
		},
	},
];

/** What in the loader's options or the project's Babel config only Babel can do, if anything. */
export function whyBabel( options: Babel.TransformOptions, project: Project ): string | undefined {
	const option = Object.keys( options ).find( ( key ) => ! PLAIN_OPTIONS.test( key ) );
	if ( option ) {
		return `babel-loader has the option "${ option }"`;
	}
	if ( options.babelrc === false && options.configFile === false ) {
		// This is wp-scripts' own case, which is decided without the time that Babel takes to load.
		return whyBabelFor(
			[ ...( options.presets ?? [] ), ...( options.plugins ?? [] ) ].map( ( item ) => {
				const [ name, own ] = [ item ].flat() as [ unknown, Item[ 'options' ] ];
				return { name: typeof name === 'string' ? name : OWN_PLUGIN, options: own };
			} )
		);
	}

	const config = loadBabelConfig( options, project );
	const varying = config && fileWithExceptions( config, project );
	if ( ! config || varying ) {
		return `${ varying ?? 'its Babel config' } may treat some files differently`;
	}
	const [ setting ] =
		Object.entries( config.options ).find(
			( [ key, value ] ) => ! PLAIN_CONFIG.test( key ) && JSON.stringify( value ) !== '{}'
		) ?? [];
	if ( setting ) {
		return `the project's Babel config sets "${ setting }"`;
	}
	const { presets, plugins } = config.options;
	return whyBabelFor(
		( [ ...( presets ?? [] ), ...( plugins ?? [] ) ] as Babel.ConfigItem[] ).map(
			( item ) => ( {
				name: item.file?.request ?? OWN_PLUGIN,
				options: item.options,
			} )
		)
	);
}

function whyBabelFor( items: Item[] ): string | undefined {
	for ( const { name, options } of items ) {
		const shortName = withSlashes( name ).replace( /^.*node_modules\//, '' );
		if ( ! COVERED.test( withSlashes( name ) ) ) {
			return `the project's Babel config has ${ shortName }`;
		}
		const [ option ] =
			Object.entries( options || {} ).find( ( entry ) => ! isPlainItemOption( entry ) ) ?? [];
		if ( option ) {
			return `the project's Babel config gives ${ shortName } the option "${ option }"`;
		}
	}
	return items.some( ( { name } ) => WORDPRESS_PRESET.test( withSlashes( name ) ) )
		? undefined
		: "the project's Babel config lacks WordPress's preset";
}

function loadBabelConfig( options: object, { root, sourceFolder }: Project ) {
	try {
		return load< typeof Babel >( findBabel( root ) ).loadPartialConfig( {
			...forBabel( options, root ),
			filename: path.join( sourceFolder, 'index.js' ),
		} );
	} catch {
		// The config is an ES module, or has a mistake, which babel-loader will report.
		return undefined;
	}
}

/** A Babel config that applies to some files only: it names them, or it lies among the sources. */
function fileWithExceptions( { config, babelrc }: Babel.PartialConfig, project: Project ) {
	const naming = [ config, babelrc ].find(
		( file ) =>
			file &&
			/\b(overrides|only|ignore|exclude)["']?\s*:/.test( fs.readFileSync( file, 'utf8' ) )
	);
	const { root, sourceFolder: sources } = project;
	const nested =
		sources !== root &&
		fs.existsSync( sources ) &&
		fs
			.readdirSync( sources, { recursive: true, encoding: 'utf8' } )
			.find( ( file ) => path.basename( file ).startsWith( '.babelrc' ) );
	const file = naming ?? ( nested && path.join( sources, nested ) );
	return file ? relativePath( root, file ) : undefined;
}
