// Has `splitChunks` make the chunks that it makes in production. A theme or a plugin enqueues those
// by name, and an entry does not run until every chunk that was split off it has loaded.
import path from 'node:path';
import type { Chunk, Compiler, Configuration, Module } from 'webpack';
import { BROWSER_CODE } from '../target';

type Optimization = NonNullable< Configuration[ 'optimization' ] >;
type SplitChunks = Exclude< Optimization[ 'splitChunks' ], false | undefined >;

/** `splitChunks` itself, or one of its cache groups. */
interface Rule {
	type?: unknown;
	test?: string | RegExp | ( ( module: Module, context: unknown ) => unknown );
	chunks?: string | RegExp | ( ( chunk: Chunk ) => unknown );
	enforce?: boolean;
	idHint?: string;
	minSize?: unknown;
	cacheGroups?: Record< string, Rule | false >;
}

/** In development mode, both bundlers split off smaller chunks, and any number of them. */
export const withProductionLimits = ( splitChunks: SplitChunks ): SplitChunks => ( {
	minSize: 20_000,
	minRemainingSize: splitChunks.minSize ?? 20_000,
	enforceSizeThreshold: 50_000,
	maxAsyncRequests: 30,
	maxInitialRequests: 30,
	...splitChunks,
} );

const EXTRACTS_CSS = /mini-css-extract-plugin[\\/]dist[\\/]loader|cssExtractLoader/;
const CSS_MODULE = /\.(modules?|icss)\.\w+$/i;

/**
 * Whether the production build lacks this module. It has none of our browser code. It also drops
 * the script that an extracted stylesheet leaves behind, unless that exports class names.
 */
function isOnlyInHotBuild( module: Module, file: string ): boolean {
	return (
		file.startsWith( BROWSER_CODE + path.sep ) ||
		( module.type.startsWith( 'javascript' ) &&
			EXTRACTS_CSS.test( module.identifier() ) &&
			! CSS_MODULE.test( file ) )
	);
}

/** As the bundlers apply a group's `test`. */
function passes( test: Rule[ 'test' ], module: Module, file: string, context: unknown ): boolean {
	if ( typeof test === 'function' ) {
		return !! test( module, context );
	}
	if ( test === undefined ) {
		return true;
	}
	return !! file && ( typeof test === 'string' ? file.startsWith( test ) : test.test( file ) );
}

/** As they apply its `chunks`. */
function isChosen( chunks: Rule[ 'chunks' ], chunk: Chunk ): boolean {
	if ( typeof chunks === 'function' ) {
		return !! chunks( chunk );
	}
	return chunks instanceof RegExp
		? !! chunk.name && chunks.test( chunk.name )
		: chunks === 'all' || chunk.canBeInitial();
}

const rulesOf = ( { options }: Compiler ) => ( options.optimization.splitChunks || {} ) as Rule;

/** @param runtimeName The entry of the shared runtime. Nothing would load a chunk split off it. */
export const splitAsInProduction = ( runtimeName: string ) => ( compiler: Compiler ) =>
	// By now the options have their defaults, which include two cache groups.
	compiler.hooks.afterEnvironment.tap( 'BlockRefresh', () => {
		const rules = rulesOf( compiler );
		const groups = Object.entries( rules.cacheGroups ?? {} ).map( ( [ name, given ] ) => {
			const isTest = typeof given === 'string' || given instanceof RegExp;
			const group = ( isTest ? { test: given } : given ) as Rule | false;
			if ( ! group || typeof group === 'function' ) {
				return [ name, group ];
			}
			const { chunks = rules.chunks, test, type } = group;
			// Functions are slow under Rspack, so groups that take no script from an entry get none.
			if ( chunks === 'async' || String( type ).startsWith( 'css' ) ) {
				return [ name, group ];
			}
			const narrowed: Rule = {
				...group,
				chunks: ( chunk ) => chunk.name !== runtimeName && isChosen( chunks, chunk ),
				test( module, context ) {
					const file = module.nameForCondition() ?? '';
					return (
						passes( test, module, file, context ) && ! isOnlyInHotBuild( module, file )
					);
				},
			};
			return [ name, narrowed ];
		} );
		rules.cacheGroups = Object.fromEntries( groups );

		// This one is left for `maxSize`, and for a group that is a function.
		const { chunks } = rules;
		if ( chunks && chunks !== 'async' ) {
			rules.chunks = ( chunk ) => chunk.name !== runtimeName && isChosen( chunks, chunk );
		}
	} );

/**
 * Whether the production build is sure to have this chunk too. Where size decides, it may not,
 * since modules are larger in development.
 */
export function isSplitInProduction( chunk: Chunk, compiler: Compiler ): boolean {
	const { cacheGroups = {}, minSize } = rulesOf( compiler );
	const hints = [ ...chunk.idNameHints ];
	return Object.entries( cacheGroups ).some(
		( [ name, group ] ) =>
			group &&
			!! chunk.name &&
			hints.includes( group.idHint ?? name ) &&
			( group.minSize ?? ( group.enforce ? 0 : minSize ) ) === 0
	);
}
