// Gives Rspack the defaults of the project's own webpack, where they decide what a build contains.
// test/browser/parity/options.test.mjs lists every other option in which the two bundlers differ.
import type { Configuration, WebpackOptionsNormalized } from 'webpack';
import { load } from '../../shared/packages';
import { resolveFromWpScripts } from '../../project/wp-scripts';
import { NeedsWebpack } from './load';
import { withResolverPlugins } from './resolver-plugins';

/** The names of CSS modules' classes and of imported files are made with these. */
const OUTPUT = [ 'assetModuleFilename', 'hashDigest', 'hashDigestLength', 'hashFunction' ] as const;

/** These decide which file an import or a `url()` stands for. */
const RESOLVE = [
	'aliasFields',
	'byDependency',
	'conditionNames',
	'extensionAlias',
	'extensions',
	'mainFields',
	'mainFiles',
	'roots',
] as const;

const pick = < T extends object, Key extends keyof T >( object: T, keys: readonly Key[] ) =>
	Object.fromEntries(
		keys.flatMap( ( key ) => ( object[ key ] === undefined ? [] : [ [ key, object[ key ] ] ] ) )
	) as Pick< T, Key >;

/**
 * webpack offers these two functions as `webpack.config`, but its main module is slow to load and
 * Rspack has taken its place. Their files have had these names since webpack 5.0.
 */
function resolveWithWebpack( config: Configuration, root: string ): WebpackOptionsNormalized {
	const [ normalization, defaults ] = [ 'normalization', 'defaults' ].map( ( name ) =>
		resolveFromWpScripts( `webpack/lib/config/${ name }.js`, root )
	);
	if ( ! normalization || ! defaults ) {
		throw new NeedsWebpack( "the default options of the project's webpack cannot be read" );
	}
	const options = load< {
		getNormalizedWebpackOptions( given: Configuration ): WebpackOptionsNormalized;
	} >( normalization ).getNormalizedWebpackOptions( config );
	load< {
		applyWebpackOptionsDefaults( given: WebpackOptionsNormalized ): void;
	} >( defaults ).applyWebpackOptionsDefaults( options );
	return options;
}

export function withWebpackDefaults< T extends Configuration >( config: T, root: string ): T {
	const { output, resolve, node } = resolveWithWebpack( { context: root, ...config }, root );
	const { module = {} } = config;
	const result: T = {
		...config,
		// webpack understands AMD's `define` unless it is told not to, and Rspack only when told to.
		amd: config.amd ?? {},
		node,
		output: { ...config.output, ...pick( output, OUTPUT ) },
		resolve: { ...config.resolve, ...pick( resolve, RESOLVE ) },
		module: {
			...module,
			// webpack has no option for these, or leaves it unset: it always behaves in this way.
			parser: {
				...module.parser,
				javascript: {
					// Importing a name that is not exported is only a warning.
					exportsPresence: 'auto',
					// After `const load = require`, a call of `load()` is bundled too.
					requireAlias: true,
					importMetaResolve: true,
					...module.parser?.javascript,
				},
			},
		},
	};
	return withResolverPlugins( result, resolve, root );
}
