// Loads the project's webpack configs as webpack's CLI would.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Flags } from '../../project/flags';
import { debug } from '../../shared/debug';
import { load, resolveFrom } from '../../shared/packages';
import { relativePath } from '../../shared/paths';
import { UserError } from '../../shared/user-error';
import type { ServedConfig } from '../webpack-like/target';
import { resolveFromWpScripts } from '../../project/wp-scripts';

/** What a config that is a function gets as its second argument. Its first is `env`. */
export type Argv = Record< string, unknown > & { env: Record< string, unknown > };

export interface Invocation {
	root: string;
	flags: Flags;
	argv: Argv;
}

/** Without `--config`, wp-scripts looks for these two. */
const DEFAULT_FILES = [ 'webpack.config.js', 'webpack.config.babel.js' ];

/** `--env a.b=c --env d` gives `{ a: { b: 'c' }, d: true }`. */
function readEnv( pairs: string[] ): Argv[ 'env' ] {
	const env: Argv[ 'env' ] = { WEBPACK_SERVE: true };
	for ( const pair of pairs ) {
		const [ name, ...value ] = pair.split( '=' );
		const keys = name.split( '.' );
		const last = keys.pop()!;
		const parent = keys.reduce(
			( object, key ) => ( object[ key ] ??= {} ) as typeof env,
			env
		);
		parent[ last ] = value.length ? value.join( '=' ) || undefined : true;
	}
	return env;
}

/** The `argv` that `webpack serve` makes of these flags. */
export function argvOf( flags: Flags ): Argv {
	const { env = [], port, watchOptionsPoll: poll } = flags;
	const given = Object.entries( flags ).filter(
		( [ name ] ) => name !== 'others' && name !== 'choosesBuild'
	);
	return {
		...Object.fromEntries( given ),
		...( port && { port: Number( port ) || port } ),
		...( poll !== undefined && { watchOptionsPoll: Number( poll ) || true } ),
		env: readEnv( env ),
	};
}

/** One of the packages that the project's webpack CLI uses. */
function loadFromCli< T >( name: string, root: string ): T | undefined {
	const cli = resolveFromWpScripts( 'webpack-cli/package.json', root );
	const file = cli && resolveFrom( path.dirname( cli ), name );
	return file ? load< T >( file ) : undefined;
}

const merge = ( configs: ServedConfig[], root: string ) =>
	loadFromCli< { merge( all: object[] ): ServedConfig } >( 'webpack-merge', root )!.merge(
		configs
	);

/** For a config in TypeScript or for Babel, webpack's CLI registers a compiler that the project has. */
function registerCompiler( file: string, root: string ): void {
	if ( /\.(babel\.js|[cm]?tsx?)$/.test( file ) ) {
		const interpret = loadFromCli< { extensions: object } >( 'interpret', root );
		const rechoir = loadFromCli< { prepare( ...args: unknown[] ): void } >( 'rechoir', root );
		rechoir?.prepare( interpret?.extensions, file );
	}
}

async function loadFile( name: string, { root, argv }: Invocation ): Promise< ServedConfig[] > {
	const file = path.resolve( root, name );
	debug( 'config', `Loading ${ file }.` );
	registerCompiler( file, root );
	let exported: { default?: unknown };
	try {
		exported = load( file );
	} catch ( error ) {
		if ( ! ( error as NodeJS.ErrnoException ).code?.startsWith( 'ERR_REQUIRE_' ) ) {
			throw error;
		}
		exported = await import( pathToFileURL( file ).href );
	}

	const evaluate = async ( value: unknown ): Promise< ServedConfig[] > => {
		const given = await value;
		const result = typeof given === 'function' ? await given( argv.env, argv ) : given;
		if ( typeof result !== 'object' || ! result ) {
			throw new UserError(
				`${ name } has to export a webpack config, and exports ${ result }.`
			);
		}
		return Array.isArray( result )
			? ( await Promise.all( result.map( evaluate ) ) ).flat()
			: [ result ];
	};
	return evaluate( exported?.default ?? exported );
}

/**
 * The config merged into those that it extends. webpack's CLI does that only after it has loaded the
 * config, which is too late for us to see the entries and plugins.
 */
export async function withExtended(
	config: ServedConfig,
	invocation: Invocation,
	names = invocation.flags.extends ?? [ config.extends ?? [] ].flat(),
	seen: string[] = []
): Promise< ServedConfig > {
	const { root } = invocation;
	const files = names.map( ( name ) => path.resolve( root, name ) );
	const again = files.find( ( file ) => seen.includes( file ) );
	if ( again ) {
		throw new UserError( `${ relativePath( root, again ) } extends itself.` );
	}
	if ( ! files.length ) {
		return config;
	}
	const bases = await Promise.all( files.map( ( file ) => loadFile( file, invocation ) ) );
	const own = { ...config };
	delete own.extends;
	const merged = merge( [ ...bases.flat(), own ], root );
	const next = [ merged.extends ?? [] ].flat();
	return withExtended( merged, invocation, next, [ ...seen, ...files ] );
}

export function configFiles( root: string, { config: named = [] }: Flags ): string[] {
	const exists = ( file: string ) => fs.existsSync( path.resolve( root, file ) );
	const missing = named.find( ( file ) => ! exists( file ) );
	if ( missing ) {
		throw new UserError( `--config names ${ missing }, which does not exist.` );
	}
	return named.length ? named : DEFAULT_FILES.filter( exists ).slice( 0, 1 );
}

export async function loadConfigs( invocation: Invocation ): Promise< ServedConfig[] > {
	const { root, flags } = invocation;
	const all: ServedConfig[] = [];
	for ( const file of configFiles( root, flags ) ) {
		all.push( ...( await loadFile( file, invocation ) ) );
	}
	const chosen = flags.configName?.map( ( name ) => {
		const found = all.find( ( config ) => config.name === name );
		if ( ! found ) {
			throw new UserError( `--config-name names "${ name }", and no config has that name.` );
		}
		return found;
	} );
	const configs = await Promise.all(
		( chosen ?? all ).map( ( config ) => withExtended( config, invocation ) )
	);
	return ( flags.merge ? [ merge( configs, root ) ] : configs ).map( ( config ) => ( {
		...config,
		mode: 'development',
	} ) );
}
