// Loads the project's webpack config as webpack's CLI would.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { load, resolveFrom } from '../../shared/packages';
import { UserError } from '../../shared/user-error';
import type { ServedConfig } from '../../webpack-like/target';
import { flagValues, resolveFromWpScripts } from '../../wp-scripts';

/** Without `--config`, wp-scripts looks for these two. */
const DEFAULT_FILES = [ 'webpack.config.js', 'webpack.config.babel.js' ];

/** `--env a.b=c --env d` gives `{ a: { b: 'c' }, d: true }`. */
function readEnv(): Record< string, unknown > {
	const env: Record< string, unknown > = { WEBPACK_SERVE: true };
	for ( const pair of flagValues( '--env' ) ) {
		const [ name, ...value ] = pair.split( '=' );
		const keys = name.split( '.' );
		const last = keys.pop()!;
		const parent = keys.reduce(
			( object, key ) => ( object[ key ] ??= {} ) as typeof env,
			env
		);
		parent[ last ] = value.length ? value.join( '=' ) : true;
	}
	return env;
}

/** For a config in TypeScript or for Babel, webpack's CLI registers a compiler that the project has. */
function registerCompiler( file: string, root: string ): void {
	const cli = resolveFromWpScripts( 'webpack-cli/package.json', root );
	const [ rechoir, interpret ] = [ 'rechoir', 'interpret' ].map(
		( name ) => cli && resolveFrom( path.dirname( cli ), name )
	);
	if ( rechoir && interpret && /\.(babel\.js|[cm]?tsx?)$/.test( file ) ) {
		const { extensions } = load< { extensions: object } >( interpret );
		load< { prepare( ...args: unknown[] ): void } >( rechoir ).prepare( extensions, file );
	}
}

async function loadFile( name: string, root: string ): Promise< ServedConfig[] > {
	const file = path.resolve( root, name );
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

	const env = readEnv();
	const argv = { hot: true, env, mode: flagValues( '--mode' ).at( -1 ) };
	const evaluate = async ( value: unknown ): Promise< ServedConfig[] > => {
		const given = await value;
		const result = typeof given === 'function' ? await given( env, argv ) : given;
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

export function configFiles(): string[] {
	const named = flagValues( '--config', '-c' );
	const missing = named.find( ( file ) => ! fs.existsSync( file ) );
	if ( missing ) {
		throw new UserError( `--config names ${ missing }, which does not exist.` );
	}
	return named.length ? named : DEFAULT_FILES.filter( fs.existsSync ).slice( 0, 1 );
}

export async function loadConfigs( root: string ): Promise< ServedConfig[] > {
	const configs: ServedConfig[] = [];
	for ( const file of configFiles() ) {
		configs.push( ...( await loadFile( file, root ) ) );
	}
	if ( process.argv.includes( '--merge' ) || process.argv.includes( '-m' ) ) {
		const cli = path.dirname( resolveFromWpScripts( 'webpack-cli/package.json', root )! );
		const { merge } = load< { merge( all: object[] ): ServedConfig } >(
			resolveFrom( cli, 'webpack-merge' )!
		);
		return [ merge( configs ) ];
	}
	const names = flagValues( '--config-name' );
	const unknown = names.find( ( name ) => ! configs.some( ( config ) => config.name === name ) );
	if ( unknown ) {
		throw new UserError( `--config-name names "${ unknown }", and no config has that name.` );
	}
	return configs
		.filter( ( { name = '' } ) => ! names.length || names.includes( name ) )
		.map( ( config ) => ( { ...config, mode: 'development' } ) );
}
